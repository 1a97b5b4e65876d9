package report

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"github.com/pricingkernel/pricingkernel/lib/internal/script"
)

// latexText escapes text for pdflatex with no package and any font encoding.
func latexText(text string) string {
	var out strings.Builder
	for _, run := range script.Split(text) {
		body := latexRun([]rune(run.Text))
		switch run.Level {
		case script.Raised:
			body = `\textsuperscript{` + body + `}`
		case script.Lowered:
			body = `\textsubscript{` + body + `}`
		}
		out.WriteString(body)
	}
	escaped := out.String()
	if start := strings.TrimLeft(escaped, " "); strings.HasPrefix(start, "[") || strings.HasPrefix(start, "*") {
		return "{}" + start // or it would be an argument of the \\ before it
	}
	return escaped
}

func latexRun(runes []rune) string {
	var out strings.Builder
	for i := 0; i < len(runes); i++ {
		r, next := runes[i], at(runes, i+1)
		symbol, isMath := latexMath()[r]
		accent, accented := latexAccents[next]
		switch {
		case accented && (isMath || r <= unicode.MaxASCII && unicode.IsLetter(r)):
			if !isMath {
				symbol = string(r)
			}
			out.WriteString(`$\` + accent + `{` + symbol + `}$`)
			i++
		case isMath:
			out.WriteString("$" + symbol + "$")
		default:
			out.WriteString(latexRune(r))
			if r == next && strings.ContainsRune("-',", r) {
				out.WriteString("{}") // no ligature
			}
		}
	}
	return out.String()
}

func latexRune(r rune) string {
	if command, ok := latexSigns[r]; ok {
		return command
	}
	switch {
	case strings.ContainsRune("&%$#_{}", r):
		return `\` + string(r)
	case unicode.IsSpace(r):
		return " "
	case r <= unicode.MaxASCII, strings.ContainsRune(latexLetters, r):
		return string(r)
	}
	return fmt.Sprintf("(U+%04X)", r) // visible, where pdflatex would stop
}

// latexLetters are those that LaTeX reads as UTF-8 in its default encoding.
const latexLetters = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ" +
	"ĀāĂăĆćĈĉČčĎďĒēĖėĚěĜĝĞğĤĥĪīİıĹĺĽľŁłŃńŇňŌōŐőŒœŔŕŘřŚśŜŝŞşŠšŢţŤťŨũŪūŮůŰűŴŵŶŷŹźŻżŽž£¥€¢§¶©®†‡•‰¡¿"

var latexSigns = map[rune]string{
	'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '`': `\textasciigrave{}`,
	'<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`, '"': `\texttt{"}`,
	'–': "--", '—': "---", '‑': "-", '‘': "`", '’': "'", '“': "``", '”': "''", '…': `\dots{}`, '\u00a0': "~",
	'½': "1/2", '¼': "1/4", '¾': "3/4", '°': `\textdegree{}`,
}

var latexAccents = map[rune]string{
	'\u0302': "hat", '\u0303': "tilde", '\u0304': "bar", '\u0305': "bar", '\u0307': "dot", '\u030c': "check",
}

// latexMath is built on first use, since most programs write no LaTeX.
var latexMath = sync.OnceValue(func() map[rune]string {
	const pairs = `α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota
		κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi
		χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta ∆\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
		ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX
		≥\geq ≤\leq ≠\neq ≈\approx ≡\equiv ≃\simeq ∼\sim ∝\propto ≪\ll ≫\gg ±\pm ∓\mp ×\times ÷\div ·\cdot ⋅\cdot
		−- ∗\ast ∘\circ ⊗\otimes ⊥\perp ∞\infty ∂\partial ∇\nabla √\surd ∑\sum ∏\prod ∫\int ∈\in ∉\notin ⊂\subset
		⊆\subseteq ∪\cup ∩\cap ∅\emptyset ∀\forall ∃\exists ¬\neg →\rightarrow ←\leftarrow ↔\leftrightarrow
		↑\uparrow ↓\downarrow ⇒\Rightarrow ↦\mapsto ′{}' ″{}'' ‖\| ⟨\langle ⟩\rangle ⌊\lfloor ⌋\rfloor ⌈\lceil
		⌉\rceil ℓ\ell ℝ\mathbf{R} 𝔼\mathbf{E} ⊤\top ✓\surd ✗\times ⋯\cdots ⋮\vdots`
	symbols := map[rune]string{}
	for pair := range strings.FieldsSeq(pairs) {
		runes := []rune(pair)
		symbols[runes[0]] = string(runes[1:])
	}
	return symbols
})
