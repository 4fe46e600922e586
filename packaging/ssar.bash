# shellcheck shell=bash
# Completion for ssar. Commands and options come from the program's own help, so they cannot go out of date.

_ssar() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} command=${COMP_WORDS[1]} choices='' file
  if ((COMP_CWORD == 1)); then
    choices="$("$1" --help | sed -n 's/^  \([a-z]*\) .*/\1/p') --help --version"
  elif [[ $word == -* ]]; then
    choices=$("$1" "$command" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
  else
    case $before in
      --format)
        case $command in
          check | review) choices='text json sarif html markdown' ;;
          lts) choices='text json aut dot svg' ;;
          verify) choices='text json' ;;
        esac
        ;;
      --engine) [[ $command == lts ]] && choices='auto local symbolic ltsmin' || choices='auto local symbolic compositional proof ltsmin' ;;
      --minimise) choices='strong branching weak' ;;
      --to) choices='mcrl2 ltsmin' ;;
      --instances) choices='auto listed on-demand' ;;
      --only)
        for file in "${COMP_WORDS[@]}"; do
          [[ $file == *.ssar && -f $file ]] &&
            choices+=" $(sed -nE 's/^ *(check|refute|require) +([[:alnum:]_]+) *:.*/\2/p' -- "$file")"
        done
        ;;
    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _ssar ssar
