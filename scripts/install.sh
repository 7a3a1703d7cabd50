#!/bin/sh
# Installs the standalone Coffret binary, once its SHA-256 is the expected one.
#
#   COFFRET_INSTALL_DIR  Where it goes. Default: ~/.local/bin
#   COFFRET_RELEASE_URL  The folder that holds a release's files. Default: the release that this script came with
#   COFFRET_SHA256       The binary's checksum. Default: the one written below, or else in the release's SHA256SUMS
#
# Ends with 4 for a wrong checksum, and with 6 for a failed download.
set -eu

# A release fills in these two.
release_url=''
checksums=''

fail() {
  printf 'coffret: %s\n%s\n' "$2" "$3" >&2
  exit "$1"
}

has() { command -v "$1" >/dev/null 2>&1; }

name_for_this_machine() {
  case $(uname -m) in
    x86_64 | amd64) processor=x64 ;;
    aarch64 | arm64) processor=arm64 ;;
    *) processor=other ;;
  esac
  case $(uname -s)-$processor in
    Linux-*64) ldd --version 2>&1 | grep -q musl && name=linux-$processor-musl || name=linux-$processor ;;
    Darwin-*64) name=darwin-$processor ;;
    MINGW*-x64 | MSYS*-x64 | CYGWIN*-x64) name=windows-x64.exe ;;
    *) fail 1 "there is no binary for $(uname -s) on $(uname -m)" 'Install the Node CLI from its tarball.' ;;
  esac
  name=coffret-$name
}

# wget cannot be told to keep to https, so what it fetched counts only if no redirect in its replies left it.
wget_on_https() {
  status=0
  replies=$(wget -q -S -O "$1" "$2" 2>&1) || status=$?
  # BusyBox says here why it failed, or that it checks no certificate.
  printf '%s\n' "$replies" | sed -n '/^wget: /p' >&2
  [ "$status" = 0 ] || return "$status"
  # wget2 shows no replies, nor does a wget that logs to a file. A binary still has its checksum to meet.
  if [ "${2##*/}" = SHA256SUMS ] && ! printf '%s\n' "$replies" | grep -q '^  HTTP/'; then
    fail 6 'this wget does not show whether SHA256SUMS came over https' 'Install curl, or set COFFRET_SHA256.'
  fi
  if printf '%s\n' "$replies" | grep -Ei '^ *location:[[:space:]]*[a-z][a-z0-9+.-]*:' | grep -Eiqv '^ *location:[[:space:]]*https:'; then
    fail 6 "${2##*/} is redirected to an address that is not https" 'Set COFFRET_RELEASE_URL to a release that stays on https.'
  fi
}

download() {
  if has curl; then
    curl --fail --silent --show-error --location --globoff --proto-redir =https --output "$draft/$1" "$url/$1"
  elif has wget; then
    wget_on_https "$draft/$1" "$url/$1"
  else
    fail 1 'there is neither curl nor wget' 'Install one of them.'
  fi || fail 6 "cannot download $1" 'Check the network, and that the release has this file.'
}

sha256_of() {
  if has sha256sum; then sha256sum; elif has shasum; then shasum -a 256; else openssl dgst -sha256 -r; fi <"$1" | cut -c 1-64
}

main() {
  url=${COFFRET_RELEASE_URL:-$release_url}
  url=${url%/}
  case $url in
    '') fail 2 'this script does not belong to a release' 'Set COFFRET_RELEASE_URL to the folder that holds the binaries.' ;;
    https://* | file://*) ;;
    *) printf '%s\n' "$url" | grep -Eq '^http://(127\.0\.0\.1|localhost)(:[0-9]+)?(/|$)' ||
      fail 2 'the address of the release is not https' 'Give COFFRET_RELEASE_URL an https:// or file:// address.' ;;
  esac
  has sha256sum || has shasum || has openssl || fail 1 'nothing here computes SHA-256' 'Install coreutils or openssl.'
  name_for_this_machine

  [ -n "${COFFRET_INSTALL_DIR:-${HOME:-}}" ] || fail 2 'there is no home folder' 'Set COFFRET_INSTALL_DIR.'
  folder=${COFFRET_INSTALL_DIR:-$HOME/.local/bin}
  case $name in *.exe) target=$folder/coffret.exe ;; *) target=$folder/coffret ;; esac
  [ ! -d "$target" ] || fail 1 "$target is a folder" 'Set COFFRET_INSTALL_DIR to another place.'
  # Beside the target, so that one rename replaces it whole, also while it runs.
  { mkdir -p "$folder" && draft=$(mktemp -d "$folder/.coffret.XXXXXX"); } 2>/dev/null ||
    fail 1 "cannot write in $folder" 'Set COFFRET_INSTALL_DIR to a folder of your own.'
  trap 'rm -rf "$draft"' EXIT
  trap 'exit 1' HUP INT TERM

  expected=${COFFRET_SHA256:-}
  if [ -z "$expected" ]; then
    [ -n "$checksums" ] || { download SHA256SUMS && checksums=$(tr -d '\r' <"$draft/SHA256SUMS"); }
    expected=$(printf '%s\n' "$checksums" | sed -n "s/^\([0-9a-f]\{64\}\) [ *]$name\$/\1/p")
    [ -n "$expected" ] || fail 6 "the release lists no $name" 'Take another release, or build it with `npm run binary`.'
  fi
  download "$name"
  [ "$(sha256_of "$draft/$name")" = "$(printf %s "$expected" | tr A-F a-f)" ] ||
    fail 4 "$name does not have the expected checksum, so nothing was installed" 'Try again. If it stays so, do not use this download.'

  chmod 755 "$draft/$name"
  version=$("$draft/$name" --version) ||
    fail 1 "$name does not start here, so nothing was installed" 'On Alpine, it needs: apk add libstdc++'
  mv -f "$draft/$name" "$target"
  echo "Installed $version as $target." >&2
  case :$PATH: in *:"$folder":*) ;; *) echo "Add $folder to your PATH." >&2 ;; esac
}

# Last, so that a download of this script which was cut short does nothing.
main
