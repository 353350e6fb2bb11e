# Bash completion for epdctl. Needs the bash-completion package.

_epdctl() {
    # shellcheck disable=SC2034 # _init_completion sets all four.
    local cur prev words cword
    _init_completion -n =: || return

    # Bash replaces only what follows the last ":" or "=", and passes that part as $2.
    local kept=${cur%"$2"} line
    words=("${words[@]:0:cword}" "$cur")
    words=("${words[@]/#\~\//$HOME/}")
    words=("${words[@]//[\\\"\']/}")
    kept=${kept//[\\\"\']/}

    while IFS=$'\t' read -r line _; do
        if [[ $line == :files ]]; then
            compopt -o default
        else
            printf -v line %q "${line#"$kept"}"
            COMPREPLY+=("$line")
        fi
    done < <("${words[0]}" __complete "${words[@]:1}" 2>/dev/null)
}

complete -F _epdctl epdctl
