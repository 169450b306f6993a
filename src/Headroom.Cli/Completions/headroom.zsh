# Tab completion for headroom. In ~/.zshrc, after compinit: source <(headroom completion zsh)
_headroom() {
  local line="${words[1,CURRENT-1]} $PREFIX"
  local -a suggestions=(${(f)"$(headroom "[suggest:${#line}]" "$line" 2>/dev/null)"})
  suggestions=(${suggestions:#/*})
  [[ $PREFIX == -* ]] || suggestions=(${suggestions:#-*})
  ((CURRENT == 2)) || [[ $PREFIX == -* ]] || _files
  compadd -a suggestions || ((compstate[nmatches]))
}
compdef _headroom headroom
