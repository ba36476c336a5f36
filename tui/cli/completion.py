"""Scripts that complete popterm's commands, flags and examples in bash and zsh."""

from ...core.catalogue import ANALYSES
from ...core.directory import analysis_named
from ...core.repeats.running import REPEAT_OPTIONS
from ...data.examples.__init__ import EXAMPLES
from ...data.lessons.__init__ import LESSONS
from ...data.source_options import SOURCE_OPTIONS
from .arguments import COMMANDS, SHELLS, analysis_parser, app_parser, command_parser

# Both shells share this function. From the command, the word before and the word so far, it prints
# the candidates; printing nothing leaves it to file names.
_CANDIDATES = """\
_popterm_candidates() {{
    case "$2" in
{choices}
        {open_ended}) return ;;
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
    local word=${line##* } rest=${line% *}
    local before=${rest##* } flag=
    [ "$COMP_CWORD" -gt 1 ] && command=${COMP_WORDS[1]}
    if [[ $word == --*=* ]]; then
        before=${word%%=*} word=${word#*=}
        [[ $COMP_WORDBREAKS == *=* ]] || flag=$before=
    fi
    local found=$(_popterm_candidates "$command" "$before" "$word")
    COMPREPLY=($(compgen -P "$flag" -W "$found" -- "$word"))
    # bash parts words at a colon, and replaces only what follows it.
    [[ $word == *:* && $COMP_WORDBREAKS == *:* ]] && COMPREPLY=("${COMPREPLY[@]#*:}")
    return 0
}
complete -o default -F _popterm popterm
"""
_ZSH = """\
_popterm() {
    local command= before=$words[CURRENT-1]
    (( CURRENT > 2 )) && command=$words[2]
    if [[ $PREFIX == --*=* ]]; then
        before=${PREFIX%%=*}
        compset -P 1 '*='
    fi
    compadd -- $(_popterm_candidates "$command" "$before" "$PREFIX") || _files
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit -u }
compdef _popterm popterm
"""


def completion_script(shell: str) -> str:
    analyses = [analysis_named(name) for name in ANALYSES]
    options = SOURCE_OPTIONS | REPEAT_OPTIONS
    for analysis in analyses:
        options |= analysis.declared
    parsers = {analysis.name: analysis_parser(analysis) for analysis in analyses}
    parsers |= {name: command_parser(name) for name in COMMANDS}
    with_values = {flag for parser in parsers.values() for flag in parser.flags_with_values}
    candidates = _CANDIDATES.format(
        choices="\n".join(
            f"        --{name.replace('_', '-')}) echo {' '.join(option.choices)}; return ;;"
            for name, option in options.items()
            if option.choices
        ),
        open_ended="|".join(sorted(with_values)),
        flags="\n".join(
            f"        {name}:-*) echo {' '.join(own.flags)} ;;" for name, own in parsers.items()
        ),
        examples=" ".join(EXAMPLES),
        shells=" ".join(SHELLS),
        lessons=" ".join(LESSONS),
        general=" ".join(app_parser().flags),
        commands=" ".join(ANALYSES | COMMANDS),
        sources=" ".join(f"example:{name}" for name in EXAMPLES),
    )
    return candidates + (_BASH if shell == "bash" else _ZSH)
