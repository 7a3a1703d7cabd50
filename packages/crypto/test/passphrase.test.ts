import { describe, expect, it } from 'vitest'
import { checkPassphrase, generatePassphrase, keyFromPassphrase, keyFromSeed, newKdf, parseKdf } from '../src/index.js'
import { refusal } from './support.js'

const kdf = { algorithm: 'argon2id', salt: btoa('sixteen byte sal'), memoryMiB: 64, passes: 2 }

describe('keys from passphrases', () => {
  it('match the reference Argon2id, however the phrase was typed', async () => {
    // printf 'café fiord' | argon2 'sixteen byte sal' -id -t 2 -k 65536 -p 1 -r
    const { line } = keyFromSeed(
      Buffer.from('c66d67261a8ff29958e347b702b476125e4dd093e4348ce43321b50a58203b56', 'hex'),
    ).publicKey
    for (const typed of ['café fiord', ' cafe\u0301\u00a0\ufb01ord\r\n']) {
      expect((await keyFromPassphrase(typed, kdf)).publicKey.line).toBe(line)
    }
  })

  it('get a new salt each time, in settings that survive storage', () => {
    const fresh = newKdf()
    expect(parseKdf(JSON.parse(JSON.stringify(fresh)))).toEqual(fresh)
    expect(newKdf().salt).not.toBe(fresh.salt)
  })

  it.each([
    { memoryMiB: 63 },
    { memoryMiB: 1025 },
    { memoryMiB: '64' },
    { passes: 1 },
    { passes: 11 },
    { passes: 2.5 },
    { salt: 'AAAA' },
    { salt: kdf.salt.slice(0, -2) },
    { algorithm: 'argon2i' },
    { lanes: 4 },
  ])('refuse the setting %o', async (change) => {
    expect(refusal(() => parseKdf({ ...kdf, ...change }))?.code).toBe('invalid')
    await expect(keyFromPassphrase('any', { ...kdf, ...change })).rejects.toMatchObject({ code: 'invalid' })
  })

  it('refuse settings that are not an object', () => {
    for (const value of [null, undefined, 'argon2id', []]) expect(refusal(() => parseKdf(value))?.code).toBe('invalid')
  })
})

describe('passphrase strength', () => {
  it('generates phrases of over 100 bits that pass the check', () => {
    const phrases = Array.from({ length: 400 }, generatePassphrase)
    expect(phrases.slice(0, 10).filter((phrase) => refusal(() => checkPassphrase(phrase)))).toEqual([])
    const choices = Array.from(phrases[0], (_, index) => new Set(phrases.map((phrase) => phrase[index])).size)
    expect(choices.reduce((bits, count) => bits + Math.log2(count), 0)).toBeGreaterThan(100)
  })

  it.each([
    ['', /shorter/],
    ['Tr0ub4dor&3', /shorter/],
    [`hunter2${' '.repeat(30)}`, /shorter/],
    ['x'.repeat(2000), /longer/],
    ['a'.repeat(60), /guess/],
    ['abc abc abc abc abc abc abc abc', /repeats/],
    ['monkey dragon monkey dragon monkey dragon', /repeats/],
    ['🔑'.repeat(30), /guess/],
    ['qwertyuiopasdfghjklzxcvbnm', /guess/],
    ['1qaz2wsx3edc4rfv5tgb6yhn', /guess/],
    ['zyxwvutsrqponmlkjihgfedcba', /alphabet/],
    ['123456789012345678901234567890', /guess/],
    ['1234567891011121314151617181920', /guess/],
    ['aaaabbbbccccddddeeeeffffgggghhhh', /guess/],
    ['aaa bbb ccc ddd eee fff ggg hhh iii jjj kkk lll', /guess/],
    ['!@#$%^&*()_+!@#$%^&*()_+', /guess/],
    ['one two three four five six seven eight', /count/],
    ['correct horse battery staple', /too few/],
    ['C0rrect-H0rse-B@ttery-St4ple-2024!', /too few/],
    ['ｃｏｒｒｅｃｔ ｈｏｒｓｅ ｂａｔｔｅｒｙ ｓｔａｐｌｅ', /too few/],
    ['staple battery horse correct', /guess/],
    ['The quick brown fox jumps over the lazy dog.', /too few/],
    ['To be, or not to be: that is the question', /too few/],
    ['P@$$w0rdP@$$w0rd1234!', /guess/],
    ['this is my very long and super secret passphrase', /guess/],
    ['it was the best of times, it was the worst of times', /too few/],
    ['MyCompanyName2024!', /guess/],
    ['ManchesterUnited1999!', /guess/],
    ['purple monkey dishwasher', /too few/],
  ])('refuses %j', (phrase, reason) => {
    const error = refusal(() => checkPassphrase(phrase))
    expect(error).toMatchObject({ code: 'invalid', reason: expect.stringMatching(reason) })
  })

  it.each([
    'orbit walnut drizzle canoe fabric',
    'gravel-tulip-mango-ski-anvil-plaid',
    'GravelTulipMangoSkiAnvilPlaid',
    'graveltulipmangoskianvilplaidoctopuslantern',
    'my aunt keeps nine purple geese behind the observatory',
    'écureuil fenêtre brouillard marmite vélo ficelle',
    'собака облако ведро скрипка огурец фонарь',
    '紫色章鱼在图书馆里煮昨天的月亮和雨伞',
    'k7Rp2xVq9LmZ4tWb',
    'x7#Kq!2m&Vz9@Lp4^Rw8',
    '9f86d081884c7d659a2feaa0c55ad015',
    'hxkqzvmtrbwpfjdnsgcl',
  ])('accepts %j', (phrase) => expect(refusal(() => checkPassphrase(phrase))).toBeUndefined())
})
