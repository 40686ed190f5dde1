# Bash completion for cobra80. The commands, options and formats come from the program itself.

_cobra80_words() {
    local program=$1 previous=$2 current=$3
    local -a command=()
    case ${COMP_WORDS[1]} in
    exec) ((COMP_CWORD > 1)) && command=(exec) ;;
    disk) ((COMP_CWORD > 2)) && command=(disk "${COMP_WORDS[2]}") ;;
    esac

    if [[ $previous == disk && $COMP_CWORD == 2 ]]; then
        "$program" disk --help | sed -n 's/^  \([a-z]*\)  .*/\1/p'
    elif [[ $current == -* ]]; then
        "$program" "${command[@]}" --help | grep '^ *-' | grep -o -- '--[a-z][a-z-]*'
    elif [[ $previous == --format ]]; then
        "$program" disk formats --json | grep -o '"name": *"[^"]*"' | cut -d '"' -f 4
    elif [[ $previous == --[a-z]* ]]; then
        "$program" "${command[@]}" --help | grep -o -- "$previous [a-z0-9]*|[a-z0-9|]*" |
            cut -d ' ' -f 2 | tr '|' '\n'
    elif ((COMP_CWORD == 1)) && [[ -n $current ]]; then
        printf '%s\n' exec disk
        compgen -f -- "$current"
    fi
}

_cobra80() {
    local words
    words=$(_cobra80_words "$1" "$3" "$2" 2>/dev/null)
    mapfile -t COMPREPLY < <(sort -u <<<"$words" | while read -r word; do
        [[ -n $word && $word == "$2"* ]] && echo "$word"
    done)
}

complete -o default -o filenames -F _cobra80 cobra80
