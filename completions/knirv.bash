# Completion of knirv for bash 3.2 and later. Load it with: source <(knirv completion bash)

_knirv() {
  local kind row rows=() width=0 word
  COMPREPLY=()
  # The words arrive quoted and are never expanded, because strangers name capabilities and tools.
  {
    IFS= read -r kind
    while IFS= read -r row; do rows+=("$row"); done
  } < <(command knirv __complete --bash-word="$2" -- "${COMP_LINE:0:COMP_POINT}" 2>/dev/null)

  if [[ $kind == files ]]; then
    compopt -o default 2>/dev/null
    return 0
  fi

  for row in "${rows[@]}"; do
    word=${row%%$'\t'*}
    COMPREPLY+=("$word")
    ((${#word} > width)) && width=${#word}
  done

  if ((${#rows[@]} == 1)); then
    [[ $word == *[=/] ]] && compopt -o nospace 2>/dev/null
  elif [[ $COMP_TYPE == 63 ]]; then
    # On the second Tab bash only lists the words, so each can carry its description.
    COMPREPLY=()
    for row in "${rows[@]}"; do
      printf -v word '%-*s  %s' "$width" "${row%%$'\t'*}" "${row#*$'\t'}"
      COMPREPLY+=("${word:0:${COLUMNS:-80}-1}")
    done
  fi
  return 0
}

# Bash 3.2 has no compopt, so there files are offered whenever nothing else is.
if type compopt &>/dev/null; then complete -F _knirv knirv; else complete -o default -F _knirv knirv; fi
