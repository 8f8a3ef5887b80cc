#compdef keystack
# Completes keystack's words in zsh.
_keystack() {
	local -a found earlier=("${(@Q)words[2,CURRENT-1]}")
	compset -P 1 '--*=' && earlier+=("${IPREFIX%=}")
	found=(${(f)"$(keystack complete "${earlier[@]}" "${(Q)PREFIX}" 2>/dev/null)"})
	if (( $#found == 0 )); then
		_files
	elif [[ $found[1] == *= ]]; then
		compadd -S '' -a found
	else
		compadd -a found
	fi
}
if [[ $funcstack[1] == _keystack ]]; then
	_keystack "$@"
else
	(( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
	compdef _keystack keystack
fi
