# Tab completion for headroom. In ~/.config/fish/config.fish: headroom completion fish | source
function __headroom_suggest
    set -l line (commandline --current-process --cut-at-cursor)
    set -l unwanted '^[-/]'
    string match --quiet -- '-*' (commandline --current-token); and set unwanted '^/'
    headroom "[suggest:"(string length -- "$line")"]" "$line" 2>/dev/null | string match --invert --regex -- $unwanted
end
complete --command headroom --arguments '(__headroom_suggest)'
complete --command headroom --condition __fish_use_subcommand --no-files
