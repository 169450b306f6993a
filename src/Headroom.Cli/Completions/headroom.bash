# Tab completion for headroom. In ~/.bashrc: source <(headroom completion bash)
_headroom() {
  local line=${COMP_LINE:0:COMP_POINT} word=${COMP_WORDS[COMP_CWORD]} suggestion
  COMPREPLY=()
  while IFS= read -r suggestion; do
    [[ $suggestion == "$word"* && $suggestion != /* && ($word == -* || $suggestion != -*) ]] && COMPREPLY+=("$suggestion")
  done < <(headroom "[suggest:${#line}]" "$line" 2>/dev/null)
  # An argument may be a file as well as a name that the tool knows. Bash offers files by itself when there is no name.
  if ((COMP_CWORD > 1 && ${#COMPREPLY[@]} > 0)) && [[ $word != -* && ${COMP_WORDS[COMP_CWORD - 1]} != -* ]]; then
    mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -f -- "$word")
  fi
}
complete -o default -o filenames -F _headroom headroom
