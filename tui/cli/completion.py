"""Scripts that complete popterm's commands, flags and examples in bash and zsh."""

from ...core.catalogue import ANALYSES
from ...core.directory import analysis_named
from ...core.repeats.running import REPEAT_OPTIONS
from ...data.examples import EXAMPLES
from ...data.lessons import LESSONS
from ...data.source_options import SOURCE_OPTIONS
from .arguments import COMMANDS, SHELLS, analysis_parser, app_parser, command_parser

# Both shells share this function. From the command, the word before and the word so far, it prints
# the candidates; printing nothing leaves it to file names.
_CANDIDATES = """\
_popterm_candidates() {{
    case "$2" in
{choices}
    esac
    case "$1:$3" in
{flags}
        examples:*) echo {examples} ;;
        completion:*) echo {shells} ;;
        learn:*) echo {lessons} ;;
        *:-*) echo {general} ;;
        :*) echo {commands} {sources} ;;
        *:e*) echo {sources} ;;
    esac
}}
"""
_BASH = """\
_popterm() {
    local line=${COMP_LINE:0:COMP_POINT} command=
    local word=${line##* }
    [ "$COMP_CWORD" -gt 1 ] && command=${COMP_WORDS[1]}
    local found=$(_popterm_candidates "$command" "${COMP_WORDS[COMP_CWORD-1]}" "$word")
    COMPREPLY=($(compgen -W "$found" -- "$word"))
    # bash parts words at a colon, and replaces only what follows it.
    [[ $word == *:* && $COMP_WORDBREAKS == *:* ]] && COMPREPLY=("${COMPREPLY[@]#*:}")
    return 0
}
complete -o default -F _popterm popterm
"""
_ZSH = """\
_popterm() {
    local command=
    (( CURRENT > 2 )) && command=$words[2]
    compadd -- $(_popterm_candidates "$command" "$words[CURRENT-1]" "$PREFIX") || _files
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit -u }
compdef _popterm popterm
"""


def completion_script(shell: str) -> str:
    analyses = [analysis_named(name) for name in ANALYSES]
    options = SOURCE_OPTIONS | REPEAT_OPTIONS
    for analysis in analyses:
        options |= analysis.declared
    flags = {analysis.name: analysis_parser(analysis).flags for analysis in analyses}
    flags |= {name: command_parser(name).flags for name in COMMANDS}
    candidates = _CANDIDATES.format(
        choices="\n".join(
            f"        --{name.replace('_', '-')}) echo {' '.join(option.choices)}; return ;;"
            for name, option in options.items()
            if option.choices
        ),
        flags="\n".join(
            f"        {name}:-*) echo {' '.join(own)} ;;" for name, own in flags.items()
        ),
        examples=" ".join(EXAMPLES),
        shells=" ".join(SHELLS),
        lessons=" ".join(LESSONS),
        general=" ".join(app_parser().flags),
        commands=" ".join(ANALYSES | COMMANDS),
        sources=" ".join(f"example:{name}" for name in EXAMPLES),
    )
    return candidates + (_BASH if shell == "bash" else _ZSH)
