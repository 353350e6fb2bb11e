# Fish completion for epdctl.

function __epdctl_complete
    set -l words (commandline -opc | string replace -r '^~/' "$HOME/")
    set -l partial (commandline -ct | string unescape)
    for line in ($words[1] __complete $words[2..] "$partial" 2>/dev/null)
        if test "$line" = :files
            # Fish completes file names for any command that it does not know.
            complete -C "__epdctl_files "(commandline -ct)
        else
            printf '%s\n' $line
        end
    end
end

complete -c epdctl -f -a '(__epdctl_complete)'
