# Adds a line to the spool for one of Codex's requests. Only the fields named here are taken, so a server's error never is.
# Quota Glance puts the store's paths above this, and sets the arguments to the key and the folder of each home that records.
# shellcheck shell=sh disable=SC2154,SC2164
set -u
umask 077
LC_ALL=C
unset CDPATH

# Sets $value to a text of the input, as JSON writes it. A quote inside a text has a backslash, so no text passes for a name.
text() {
  case $input in
    *"\"$1\":\""*) value=${input#*"\"$1\":\""} && value=${value%%[\"\\]*} ;;
    *) value= ;;
  esac
}

# Sets $value to one of the counts of tokens.
count() {
  case $usage in
    *"\"$1\":"[0-9]*) value=${usage#*"\"$1\":"} && value=${value%%[!0-9]*} ;;
    *) value=0 ;;
  esac
}

# Sets $root as mainCheckoutOf does. It is done now, since a worktree may be gone by the time the line is read.
find_root() {
  cd -P .
  root=$PWD top=$PWD
  while [ ! -e "$top/.git" ]; do
    [ -n "$top" ] || return
    top=${top%/*}
  done
  root=${top:-/} own='' common=''
  [ -f "$top/.git" ] && IFS= read -r own <"$top/.git"
  cd "$root" && [ -n "$own" ] && cd -P -- "${own#gitdir: }" && [ -f commondir ] || return
  IFS= read -r common <commondir
  cd -P -- "$common" && root=${PWD%/.git}
}

# Sets $value to a path as JSON writes it.
escape() {
  value='' rest=$1
  while plain=${rest%%[\"\\[:cntrl:]]*} && [ "$plain" != "$rest" ]; do
    rest=${rest#"$plain"}
    value=$value$plain$(printf '\\u%04x' "'$rest")
    rest=${rest#?}
  done
  value=$value$rest
}

IFS= read -r input
case $input in
  *'"token_usage":{'*) usage=${input#*'"token_usage":{'} ;;
  *'"status":"completed"'*) usage= ;;
  *) exit 0 ;;
esac

# shellcheck disable=SC3013 # Every sh that Codex runs beside has -ef.
while [ $# -gt 0 ] && [ ! "${CODEX_HOME:-$HOME/.codex}" -ef "$2" ]; do shift 2; done
[ $# -gt 0 ] && [ -e "$consents/$1.json" ] && [ -e "$connections/$1.json" ] || exit 0

# An older macOS has no %N. Its request is then dated to the second.
now=$(date +%s.%N) seconds=${now%.*}
case ${now#*.} in
  [0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9]) now=${now#*.} && now=$seconds${now%??????} ;;
  *) now=${seconds}000 ;;
esac

attempt=${input#*'"attempt_number":'} && attempt=${attempt%%[!0-9]*}
find_root
escape "$root" && line="{\"at\":$now,\"root\":\"$value\""
text request_id && line="$line,\"id\":\"$value/$attempt\""
text turn_id && line="$line,\"task\":\"$value\""
text model && line="$line,\"model\":\"$value\""
text session_id && line="$line,\"conversation\":\"$value\"" conversation=$value
text thread_id && [ "$value" != "$conversation" ] && line="$line,\"isDelegated\":true"
count output_tokens && line="$line,\"output\":$value"
count cached_input_tokens && line="$line,\"cacheRead\":$value" cached=$value
count cache_write_input_tokens && line="$line,\"cacheWrite\":$value" cached=$((cached + value))
count input_tokens && line="$line,\"input\":$((value - cached))"
[ -n "${CODEX_API_KEY:+set}" ] && line="$line,\"isOnKey\":true"

[ -d "$spool" ] || mkdir "$spool"
printf '\n%s}' "$line" >>"$spool/$1~$((seconds / 600 * 600))~hook.jsonl"

# Codex does not say who paid, so our program has it asked after a change of sign-in. Only the file's time is looked at.
sign_in=$2/auth.json noted=$recorders/$1.sign-in
# shellcheck disable=SC3013
if [ -e "$sign_in" ] && { [ ! -e "$noted" ] || [ "$sign_in" -nt "$noted" ] || [ "$sign_in" -ot "$noted" ]; }; then
  touch -r "$sign_in" "$noted" || exit 0
  CODEX_HOME=$2 "$program" </dev/null >/dev/null 2>&1 &
fi
