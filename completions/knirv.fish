# Completion of knirv for fish. Save it as ~/.config/fish/completions/knirv.fish

function __knirv_complete
    set -l line (commandline --current-process --cut-at-cursor | string collect)
    set -l rows (command knirv __complete -- "$line" 2>/dev/null)
    if test "$rows[1]" = files
        __fish_complete_path (commandline --current-token --cut-at-cursor) ''
    else if set -q rows[2]
        printf '%s\n' $rows[2..-1]
    end
end

complete --command knirv --erase
complete --command knirv --no-files --keep-order --arguments '(__knirv_complete)'
