import type { Table } from './table.js'

// Each script follows the typed words down the table, then offers the values of the last flag, or else what follows
// the command: flags only once a dash is typed. With nothing to offer, the shell completes file names.
// For the project's names it asks us. The typed words go by a pipe, since one of them may be a secret.

const lookup = (table: Table) => `_coffret_words() {
  case "$1" in
${[...table].map(([key, words]) => `    '${key}') REPLY='${words.join(' ')}' ;;`).join('\n')}
    *) return 1 ;;
  esac
}

# Given the words up to the one being typed, fills "offers".
_coffret_offers() {
  local key=coffret last= count=0 typed word REPLY
  local -a given
  given=("$@")
  while [ $# -gt 1 ]; do
    case "$1" in
      --) return ;;
      =) ;;
      -*) last=$1 ;;
      *)
        if [ -n "$last" ] && _coffret_words "$key $last"; then :
        elif [ $count = 0 ] && _coffret_words "$key $1"; then key="$key $1"
        else count=$((count + 1)); fi
        last= ;;
    esac
    shift
  done
  typed=\${1#=}
  _coffret_words "$key $last" || case "$typed" in
    -*) _coffret_words "$key" ;;
    *) _coffret_words "$key #$count" || _coffret_words "$key #more" || _coffret_words "$key" ;;
  esac
  case "$REPLY" in :*)
    REPLY=$(printf '%s\\0' "\${given[@]}" | coffret autocomplete --names "\${REPLY#:}" 2>/dev/null) || REPLY= ;;
  esac
  REPLY="$REPLY "
  while word=\${REPLY%% *}; REPLY=\${REPLY#* }; [ -n "$word" ]; do
    case "$word" in -*) [ -n "$typed" ] || continue ;; esac
    case "$word" in "$typed"*) offers+=("$word") ;; esac
  done
}
`

const bash = (table: Table) => `${lookup(table)}
_coffret() {
  local -a offers=()
  _coffret_offers "\${COMP_WORDS[@]:1:COMP_CWORD-1}" "\${COMP_WORDS[COMP_CWORD]-}"
  COMPREPLY=(\${offers[@]+"\${offers[@]}"})
}
complete -o default -F _coffret coffret
`

const zsh = (table: Table) => `${lookup(table)}
_coffret() {
  local -a offers typed
  typed=("\${words[CURRENT]}")
  if [[ $typed == --*=* ]] && compset -P 1 '*='; then typed=("\${typed%%=*}" "\${typed#*=}"); fi
  _coffret_offers "\${(@)words[2,CURRENT-1]}" "\${(@)typed}"
  if (( $#offers )); then compadd -- $offers; else _files; fi
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
compdef _coffret coffret
`

const fish = (table: Table) => `function __coffret_words
  switch $argv[1]
${[...table].map(([key, words]) => `    case '${key}'; printf '%s\\n' ${words.join(' ')}`).join('\n')}
    case '*'; return 1
  end
end

function __coffret_offers
  set -l given (commandline -opc)[2..-1]
  set -l typed (commandline -ct)
  set -l flag
  if string match -qr -- '^--[^=]+=' "$typed"
    set -l parts (string split -m 1 -- = "$typed")
    set -a given $parts[1]
    set flag "$parts[1]="
    set typed "$parts[2]"
  end
  set -l key coffret
  set -l last
  set -l count 0
  for word in $given
    if string match -q -- '-*' $word
      set last $word
      continue
    else if test -n "$last"; and __coffret_words "$key $last" >/dev/null
    else if test $count = 0; and __coffret_words "$key $word" >/dev/null
      set key "$key $word"
    else
      set count (math $count + 1)
    end
    set last
  end
  set -l offers
  if contains -- -- $given
  else if set offers (__coffret_words "$key $last")
  else if string match -q -- '-*' "$typed"
    set offers (__coffret_words $key)
  else
    set offers (__coffret_words "$key #$count"; or __coffret_words "$key #more"; or __coffret_words $key)
    set offers (string match -v -- '-*' $offers '')
  end
  if string match -q -- ':*' "$offers"
    set -l kind (string sub -s 2 -- $offers[1])
    set offers (printf '%s\\0' $given "$typed" | coffret autocomplete --names $kind 2>/dev/null | string split ' ')
  end
  set offers (string match -v -- '' $offers '')
  set -q offers[1]; or set offers (__fish_complete_path "$typed")
  printf '%s\\n' "$flag"$offers
end

complete -c coffret -e
complete -c coffret -f -a '(__coffret_offers)'
`

const powershell = (table: Table) => `Register-ArgumentCompleter -Native -CommandName coffret -ScriptBlock {
  param($typed, $ast, $cursor)
  $table = [System.Collections.Hashtable]::new()
${[...table].map(([key, words]) => `  $table['${key}'] = '${words.filter((word) => !word.startsWith(':')).join(' ')}'`).join('\n')}
  $key = 'coffret'
  $last = ''
  foreach ($element in $ast.CommandElements | Select-Object -Skip 1) {
    if ($element.Extent.EndOffset -ge $cursor) { break }
    $word = $element.Extent.Text
    if ($word -eq '--') { return }
    if ($word.StartsWith('-')) { $last = $word; continue }
    $last = ''
    if ($table.ContainsKey("$key $word")) { $key = "$key $word" }
  }
  if ($table.ContainsKey("$key $last")) { $key = "$key $last" }
  foreach ($word in $table[$key].Split(' ')) {
    if ($word -and $word.StartsWith($typed) -and ($typed -or -not $word.StartsWith('-'))) {
      [System.Management.Automation.CompletionResult]::new($word, $word, 'ParameterValue', $word)
    }
  }
}
`

export const SCRIPTS = { bash, zsh, fish, powershell, pwsh: powershell }
