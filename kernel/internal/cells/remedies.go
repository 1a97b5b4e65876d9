package cells

import (
	"cmp"
	"context"
	"fmt"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"
)

// habit is a slip that R or Python teaches. It is known by Go's message, and by
// the line, in which ‸ marks the place of the error.
type habit struct {
	message, line *regexp.Regexp
	remedy        string // may use the groups of the line
}

func slip(message, line, remedy string) habit {
	return habit{regexp.MustCompile(message), regexp.MustCompile(strings.ReplaceAll(line, "NAME", `[\pL_][\pL\pN_]*`)), remedy}
}

const syntax = `expected|missing|illegal|not terminated|ends too soon`

// habits are tried in order.
var habits = []habit{
	slip(`U\+0023`, ``, "A comment starts with //, not #."),
	slip(`rune literal`, ``, `Text goes in double quotes, as in "text".`),
	slip(`U\+0024`, ``, "A field follows a dot, not $$, as in us.Consumption."),
	slip(`U\+201[89CD]|curly quot`, ``, `Use straight double quotes, as in "text".`),
	slip(`U\+003F`, ``, "For help, put the cursor on the name and press Shift+Tab."),
	slip(syntax, `^\s+‸?%‸?%`, "A %% line must start in the first column."),
	slip(`cannot indirect`, `\*‸?\*`, "Go has no power operator; write math.Pow(x, 2)."),
	slip(`operator \^|truncated|mismatched types`, `[\w)\]]\s*‸?\^`, "^ is not a power in Go; write math.Pow(x, 2)."),
	slip(``, `^\s*‸?(NAME)\s*‸?<‸?-`, "Make a variable with :=, as in $1 := 1, and change it with =."),
	slip(syntax, `\{[^}]*?(NAME)\s*‸=[^=]`, "A field takes a colon, as in {$1: 0.96}."),
	slip(syntax, `^\s*(NAME)\s*‸=.*,\s*$`, "A field takes a colon, as in {$1: 0.96}."),
	slip(syntax, `\([^)]*?(NAME)\s*‸=[^=]`, "Arguments have no names in Go. Settings go in braces, with colons, as in utility.CRRA{Beta: 0.96}."),
	slip(`^undefined`, `^\s*(?:‸?NAME\s*,\s*)*‸(NAME)(?:\s*,\s*NAME)*\s*=[^=]`, "Make a new variable with :=, as in $1 := 1; = changes one that exists."),
	slip(`assignment mismatch: 1 variable but .* returns 2|multiple-value .*error\)+ in single-value|too many arguments(?s:.*)have \(.*error\)`, ``,
		"The call also returns an error. Put it inside nb.Must(...), which stops the cell if there is one."),
	slip(`^undefined: (True|TRUE|False|FALSE)$`, ``, "Go writes true and false."),
	slip(`^undefined: (None|NULL|NA|NaN|nan)$`, ``, "Go writes nil for nothing, and math.NaN() for a missing number."),
	slip(`^undefined: (c|np|list)$`, `‸(c\(|np\.|list\()`, "A vector is written []float64{1, 2}."),
	slip(`^undefined`, `‸(exp|log|sqrt|abs|pow|sin|cos|floor|round)\(`, "Mathematical functions are in package math, with a capital: math.Exp, math.Log, math.Sqrt."),
	slip(`^undefined`, `‸(mean|sum|sd|std)\(`, "Write stat.Mean(x, nil), stat.StdDev(x, nil) or floats.Sum(x)."),
	slip(`^undefined: length$`, ``, "Write len(x)."),
	slip(syntax, `(=|\(|^)\s*‸?\[[^\]]*,`, "A vector is written []float64{1, 2}."),
	slip(syntax, `^\s*for\b.*\bin\b`, "A loop is written for _, v := range x {...}, or for i := range 10 {...}."),
	slip(syntax, `^\s*def\b|\blambda\b.*:|\bfunction\s*\(`, "A function is written func f(x float64) float64 {...}."),
	slip(syntax, `‸(and|or)\b|\bnot\s`, "Go writes && for and, || for or, and ! for not."),
	slip(syntax, `^\s*‸else\b`, "Put else on the line of the closing brace: } else {."),
	slip(syntax+`|import path`, `^\s*(import|from)\s+‸?NAME`, "No import is needed for the library, the standard packages or gonum's stat, mat, floats and distuv."),
	slip(`expected 1 expression`, ``, "To show several values, write nb.Show(a, b)."),
	slip(`missing ',' before newline`, ``, "End the line with a comma, or close the bracket on it."),
	slip(`must not be negative`, ``, "The last element is x[len(x)-1], and all but the first is x[1:]."),
	slip(`operator [-+*/] not defined on .*\[\]float64|mismatched types .*\[\]float64`, ``, "Slices have no arithmetic; use a loop, package floats, or the methods of a series."),
	slip(`mismatched types (int and float64|float64 and int)|type int\) as float64|\(untyped float constant\).* (truncated|as int value)`, ``,
		"A number made without a decimal point is a whole number. Make it as in gamma := 2.0, or convert it with float64(n)."),
	slip(`^declared and not used`, ``, "Inside a block or after %%, Go refuses an unused variable; write _ in its place."),
	slip(`\) is not used$`, ``, "Only the last line of a plain cell is shown by itself; elsewhere write nb.Show(...)."),
}

// advise gives each problem one line of remedy, where one is known.
func (n *Notebook) advise(ctx context.Context, f *Failure, current *Cell) {
	given := names{"": true}
	for i, p := range f.problems[:min(len(f.problems), mostProblems)] {
		if p.cell == nil || p.remedy != "" {
			continue
		}
		remedy := habitRemedy(p)
		if remedy == "" {
			remedy = n.adviseOnNames(ctx, p)
		}
		if remedy == "" && p.cell != current {
			remedy = n.adviseOnEarlierCell(p.place)
		}
		if !given[remedy] {
			f.problems[i].remedy, given[remedy] = remedy, true
		}
	}
}

func habitRemedy(p problem) string {
	before, after := p.around()
	line := quoted.ReplaceAllStringFunc(before+"‸"+after, func(text string) string {
		return `""` + strings.Repeat("‸", strings.Count(text, "‸"))
	})
	for _, h := range habits {
		if match := h.line.FindStringSubmatchIndex(line); match != nil && h.message.MatchString(p.message) {
			return string(h.line.ExpandString(nil, h.remedy, line, match))
		}
	}
	return ""
}

func (n *Notebook) adviseOnEarlierCell(at place) string {
	for _, d := range n.scope.declarations {
		if d.cell == at.cell && d.offset <= at.offset && at.offset <= d.end {
			return fmt.Sprintf("This is in an earlier declaration. Declare it anew, or forget it with %%rm %s.", strings.Join(d.names, " "))
		}
	}
	return ""
}

var (
	nameAt         = regexp.MustCompile(`(?:([\pL\pN_]*)(\.))?‸([\pL\pN_]+)(?:\.([\pL\pN_]+))?`)
	hiddenFunction = regexp.MustCompile(`cannot call (?:non-function )?(\w+) \(variable`)
	unknownName    = regexp.MustCompile(`undefined|not exported|unknown field|is not a type`)
)

// adviseOnNames knows of hidden and misspelt names.
func (n *Notebook) adviseOnNames(ctx context.Context, p problem) string {
	if match := hiddenFunction.FindStringSubmatch(p.message); match != nil && types.Universe.Lookup(match[1]) != nil {
		return hides(match[1], "Go's function")
	}
	before, after := p.around()
	match := nameAt.FindStringSubmatch(before + "‸" + after)
	if match == nil || !unknownName.MatchString(p.message) {
		return ""
	}
	owner, dot, name, member := match[1], match[2], match[3], match[4]
	if dot == "" && member != "" && n.packageNamed(ctx, name) != nil { // as in "undefined: bytes" for bytes.contains
		owner, dot, name, p.offset = name, ".", member, p.offset+len(name)+1
	}
	if pkg := n.packageNamed(ctx, owner); pkg != nil && token.IsExported(name) && pkg.Scope().Lookup(name) != nil {
		return hides(owner, "the package")
	}
	if meant := nearest(name, sorted(n.candidates(ctx, p.cell.text, p.offset, p.offset+len(name)))); meant != "" && meant != name {
		return fmt.Sprintf("Did you mean %s?", strings.TrimPrefix(owner+dot+meant, "."))
	}
	return ""
}

func hides(name, what string) string {
	return fmt.Sprintf("The variable %[1]s hides %[2]s %[1]s. Give it another name, and forget this one with %%rm %[1]s.", name, what)
}

func (s scope) topNames() []string {
	list := sorted(s.values)
	for _, d := range s.declarations {
		list = append(list, slices.DeleteFunc(slices.Clone(d.names), func(name string) bool { return strings.Contains(name, "~") })...)
	}
	return list
}

// packageNamed is the package that a name would stand for, or nil.
func (n *Notebook) packageNamed(ctx context.Context, name string) *types.Package {
	path := cmp.Or(n.scope.imports[name].path, n.Tools.Known()[name], n.Tools.Standard(name))
	if path == "" || name == "" {
		return nil
	}
	importer, _ := n.Tools.Importer(ctx, []string{path}) // Import fails too
	pkg, err := importer.Import(path)
	if err != nil {
		return nil
	}
	return pkg
}

// nearest is the candidate that differs only in case and underscores, or else
// by a slip or two of the finger.
func nearest(name string, candidates []string) (best string) {
	fold := func(s string) []rune { return []rune(strings.ToLower(strings.ReplaceAll(s, "_", ""))) }
	limit := min((len(fold(name))+1)/4, 2)
	for _, candidate := range candidates {
		if d := editDistance(fold(name), fold(candidate)); d <= limit {
			best, limit = candidate, d-1
		}
	}
	return best
}

// editDistance counts two letters that have changed places as one slip.
func editDistance(a, b []rune) int {
	for i := 1; i < len(a) && len(a) == len(b); i++ {
		if swapped := slices.Concat(a[:i-1], []rune{a[i], a[i-1]}, a[i+1:]); a[i] != a[i-1] && slices.Equal(swapped, b) {
			return 1
		}
	}
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
