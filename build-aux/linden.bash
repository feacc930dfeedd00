# Bash completion for linden.  The options are those that its help lists.
_linden() {
    local word=${COMP_WORDS[COMP_CWORD]} choices=
    case $COMP_CWORD:${COMP_WORDS[COMP_CWORD - 1]}:$word in
    1:*) choices='render derive info convert run repl examples --help --version' ;;
    *:--format:*) choices='png apng gif mp4 webm svg pdf tikz glb obj ply stl csv' ;;
    *:--notation:*) choices='scheme textbook cpfg fractint tikz sls' ;;
    *:--look:*) choices='flat shaded' ;;
    *:--camera:*) choices='perspective orthographic' ;;
    *:--stems:*) choices='rounded cylinders pixels' ;;
    *:*:-*) choices=$("$1" --help | grep -o -- ' --[a-z][a-z-]*' | sort -u) ;;
    2:examples:*) choices=$("$1" examples | cut -d ' ' -f 1) ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _linden linden
