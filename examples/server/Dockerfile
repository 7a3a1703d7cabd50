# The context is the folder that `npm run pack` writes:
#   docker build -f examples/server/Dockerfile -t coffret-server release
FROM node:22-bookworm-slim
COPY coffret-server-*.tgz /tmp/
RUN npm install --global --no-audit --no-fund /tmp/coffret-server-*.tgz \
  && npm cache clean --force \
  && install -d -m 700 -o node -g node /data
USER node
ENV COFFRET_SERVER_HOST=0.0.0.0 COFFRET_SERVER_PORT=8787 COFFRET_SERVER_DATA=/data
VOLUME /data
EXPOSE 8787
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.COFFRET_SERVER_PORT + '/health').then((reply) => process.exit(reply.ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["coffret-server"]
