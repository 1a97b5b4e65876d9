// Package script reads Unicode's raised and lowered characters, such as those
// of "R²" and "gₜ₊₁", which most fonts and pdflatex lack.
package script

import "slices"

// Level says where a character stands.
type Level int

// The levels.
const (
	Lowered Level = iota - 1
	Baseline
	Raised
)

var alphabets = []struct {
	level        Level
	small, plain []rune
}{
	{Raised, []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵀᵝᵞᵟᶿ"), []rune("0123456789+−=()abcdefghijklmnoprstuvwxyzTβγδθ")},
	{Lowered, []rune("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧ"), []rune("0123456789+−=()aehijklmnoprstuvxβγ")},
}

// Of returns the ordinary form of r and the level at which it stands.
func Of(r rune) (rune, Level) {
	if r < '²' {
		return r, Baseline
	}
	for _, alphabet := range alphabets {
		if i := slices.Index(alphabet.small, r); i >= 0 {
			return alphabet.plain[i], alphabet.level
		}
	}
	return r, Baseline
}

// Run is a stretch of ordinary characters at one level.
type Run struct {
	Text  string
	Level Level
}

// Split cuts text wherever its level changes.
func Split(text string) []Run {
	var runs []Run
	var current []rune
	level := Baseline
	flush := func() {
		if len(current) > 0 {
			runs, current = append(runs, Run{string(current), level}), current[:0]
		}
	}
	for _, r := range text {
		plain, next := Of(r)
		if next != level {
			flush()
		}
		current, level = append(current, plain), next
	}
	flush()
	return runs
}
