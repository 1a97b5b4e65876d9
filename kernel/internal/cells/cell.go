package cells

import (
	"go/scanner"
	"go/token"
	"regexp"
	"slices"
	"strings"
)

// Cell is a cell as it was typed, sorted into commands and Go.
type Cell struct {
	Name string // as in messages, such as Cell[3]
	// Commands are its lines that start with % or !, and run before its Go.
	Commands []string
	// Settings are the commands that say how its Go is to run, such as %args.
	Settings []string

	text   string
	code   string // the text with the commands blanked, so that offsets hold
	body   int    // where the statements after %% start, or -1
	called string // the function that %exec names
}

// Script reports a cell in another language, which is gonb's alone.
func Script(text string) bool {
	first, _, _ := strings.Cut(text, "\n")
	return slices.Contains([]string{"%%writefile", "%%script", "%%bash", "%%sh", "%%gx"}, firstWord(strings.TrimPrefix(first, commandPrefix)))
}

// commandPrefix lets a command pass for a comment in an editor.
const commandPrefix = "//gonb:"

// Read sorts a cell's lines. The cell is of use even with an error.
func Read(name, text string) (*Cell, error) {
	c := &Cell{Name: name, text: text, body: -1}
	code := []byte(text)
	var failure error
	for at := 0; at < len(text); {
		line, end := lineAt(text, at)
		line = strings.TrimPrefix(line, commandPrefix)
		isCommand := len(line) > 1 && (line[0] == '%' || line[0] == '!')
		if (isCommand || firstWord(line) == "package") && !endsInsideLiteral(code[:at]) {
			for strings.HasSuffix(line, `\`) && end < len(text) {
				var next string
				next, end = lineAt(text, end)
				line = line[:len(line)-1] + " " + strings.TrimPrefix(next, commandPrefix)
			}
			blank(code[at:end])
			if isCommand {
				if problem := c.addCommand(line, end); problem != "" && failure == nil {
					failure = fail(place{c, at}, problem)
				}
			}
		}
		at = end
	}
	c.code = string(code)
	return c, failure
}

func lineAt(text string, at int) (line string, next int) {
	line, _, _ = strings.Cut(text[at:], "\n")
	return line, min(at+len(line)+1, len(text))
}

var (
	quoted        = regexp.MustCompile(`"(\\.|[^"\\])*"`)
	looksLikeCode = regexp.MustCompile(`^[^-].*(\(|:=| = |\+\+)`)
)

func (c *Cell) addCommand(line string, end int) (problem string) {
	line = line[:1] + strings.TrimSpace(line[1:])
	word := firstWord(line)
	arguments := strings.TrimSpace(line[len(word):])
	switch {
	case len(line) == 1:
	case word == "%%" || word == "%main" || word == "%exec":
		if c.body >= 0 || c.called != "" {
			return "a cell can have only one %% line; remove this one, or split the cell here"
		}
		if word == "%exec" {
			if c.called = firstWord(arguments); !token.IsIdentifier(c.called) {
				return "%exec needs the name of the function to run"
			}
			arguments = arguments[len(c.called):]
		} else if c.body = end; looksLikeCode.MatchString(quoted.ReplaceAllString(arguments, "")) ||
			token.IsIdentifier(arguments) && strings.TrimSpace(c.text[end:]) == "" {
			return "what follows " + word + " on its line is not run; start the code on the next line, or leave out " + word
		}
		if arguments != "" {
			c.Settings = append(c.Settings, "%args "+arguments)
		}
	case strings.HasPrefix(word, "%%"):
		return "%% stands alone on its line, and a command such as %%bash only on the first; %help lists them"
	case slices.Contains([]string{"%args", "%test", "%wasm", "%capture"}, word):
		c.Settings = append(c.Settings, line)
	default:
		c.Commands = append(c.Commands, line)
	}
	return ""
}

// Has reports a setting such as "%test".
func (c *Cell) Has(setting string) bool {
	return slices.ContainsFunc(c.Settings, func(line string) bool { return firstWord(line) == setting })
}

// HasGo reports whether there is a program to run.
func (c *Cell) HasGo() bool { return len(tokensOf(c.code)) > 0 || c.called != "" || c.Has("%test") }

func firstWord(line string) string {
	return line[:strings.IndexAny(line+" ", " \t")]
}

// blank keeps only the line breaks.
func blank(text []byte) {
	for i, b := range text {
		if b != '\n' {
			text[i] = ' '
		}
	}
}

// endsInsideLiteral reports an open raw string or comment, such as LaTeX whose
// lines may start with %.
func endsInsideLiteral(code []byte) (open bool) {
	scan(string(code), func(_ token.Position, message string) {
		open = open || message == "raw string literal not terminated" || message == "comment not terminated"
	})
	return open
}

type lexeme struct {
	offset int
	kind   token.Token
	text   string
}

// tokensOf leaves out comments, and passes over errors.
func tokensOf(code string) []lexeme { return scan(code, nil) }

func scan(code string, onError scanner.ErrorHandler) (list []lexeme) {
	file := token.NewFileSet().AddFile("", -1, len(code))
	var s scanner.Scanner
	s.Init(file, []byte(code), onError, 0)
	for {
		pos, kind, text := s.Scan()
		if kind == token.EOF {
			return list
		}
		if text == "" || kind == token.SEMICOLON {
			text = kind.String()
		}
		list = append(list, lexeme{file.Offset(pos), kind, text})
	}
}

// nesting is 1 for an opening bracket and -1 for a closing one.
func (l lexeme) nesting() int {
	switch l.kind {
	case token.LPAREN, token.LBRACK, token.LBRACE:
		return 1
	case token.RPAREN, token.RBRACK, token.RBRACE:
		return -1
	}
	return 0
}
