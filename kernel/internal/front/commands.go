package front

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/incell"
	"github.com/pricingkernel/pricingkernel/lib/report"
)

const help = `## Cells

A cell of statements needs no ` + "`%%`" + `. Its variables keep their values, its last expression is shown, and if it fails nothing changes.
` + "`%vars` lists the variables, `%ls` everything that carries over, and `%rm NAME` forgets one." + `
What follows is gonb's own help.`

// runCommands runs the lines that start with % or !. Those about what carries
// over are ours, and gonb runs the others.
func (r *run) runCommands(commands []string) error {
	var prompts string // they last only as long as gonb's cell does
	for _, line := range commands {
		var err error
		switch words := strings.Fields(line); {
		case r.ctx.Err() != nil:
			return errInterrupted
		case line[0] == '!':
			err, prompts = r.runShell(prompts, line), ""
		case words[0] == "%with_inputs" || words[0] == "%with_password":
			prompts += line + "\n"
		default:
			err = r.runMagic(line, words[0], words[1:])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *run) runMagic(line, name string, arguments []string) error {
	if locked(r.Front, func() bool { return r.runOwnMagic(name, arguments) }) {
		return nil
	}
	printed, err := r.exchange(line, false)
	return errors.Join(err, locked(r.Front, func() error {
		r.noteSettings(printed)
		return r.engine.nameModule()
	}))
}

// runOwnMagic reports whether there is nothing left for gonb to do.
func (r *run) runOwnMagic(name string, arguments []string) (done bool) {
	switch name {
	case "%vars", "%who", "%whos":
		r.showTable(r.notebook.Variables())
	case "%ls", "%list":
		r.showTable(r.notebook.Names())
	case "%rm", "%remove":
		for _, argument := range arguments {
			if kind, found := r.notebook.Remove(argument); found {
				r.print("stdout", fmt.Sprintf(". removed %s %s\n", kind, argument))
			} else {
				r.print("stderr", fmt.Sprintf(". there is no %s to remove; %%ls lists the names\n", argument))
			}
		}
	case "%autoget", "%noautoget":
		r.notebook.Tools.Offline = name == "%noautoget"
	case "%reset":
		if len(arguments) == 0 {
			r.notebook.Reset()
		}
		return false
	case "%help":
		r.output("display_data", object{"data": object{"text/markdown": help, "text/plain": help}, "metadata": object{}})
		return false
	default:
		return false
	}
	return true
}

func (r *run) showTable(table report.Table) {
	if len(table.Rows) == 0 {
		r.print("stdout", table.Title+": none yet.\n")
		return
	}
	r.output("display_data", object{"data": object{"text/plain": table.String(), "text/html": table.HTML()}, "metadata": object{}})
}

var (
	confirmation = regexp.MustCompile(`^(?:Set: ([^=]+)=|(Changed directory to )|(%goflags=))(.*)\n$`)
	quotedWord   = regexp.MustCompile(`"(\\.|[^"\\])*"`)
)

// noteSettings reads what gonb says that it has set, which our own calls of Go
// must share and a new gonb must be told.
func (r *run) noteSettings(printed string) {
	match := confirmation.FindStringSubmatch(printed)
	if match == nil {
		return
	}
	var values []string
	for _, word := range quotedWord.FindAllString(match[4], -1) {
		value, _ := strconv.Unquote(word) // Go has quoted it
		values = append(values, value)
	}
	tools, replay := r.notebook.Tools, &r.engine.replay
	switch variable := match[1]; {
	case variable != "" && len(values) == 1:
		tools.Env = slices.DeleteFunc(tools.Env, func(setting string) bool { return strings.HasPrefix(setting, variable+"=") })
		tools.Env, *replay = append(tools.Env, variable+"="+values[0]), append(*replay, command("%env", variable, values[0]))
	case match[2] != "":
		*replay = append(*replay, command("%cd", values...))
	case match[3] != "":
		tools.Flags, *replay = values, append(*replay, command("%goflags", append(values, "")...))
	}
}

func (r *run) runShell(prompts, line string) error {
	mark := "!"
	if strings.HasPrefix(line, "!*") { // in the cells' own folder
		mark = "!*"
	}
	_, err := r.exchange(prompts+mark+r.redirection()+line[len(mark):], true)
	return err
}

func (r *run) runScript(text string) error {
	first, script, _ := strings.Cut(text, "\n")
	isShell := slices.Contains([]string{"%%bash", "%%sh"}, strings.TrimSpace(first))
	if isShell {
		text = first + "\n" + r.redirection() + script
	}
	_, err := r.exchange(text, isShell)
	return err
}

// redirection sends a shell's output through our pipes.
func (r *run) redirection() string {
	quote := func(name string) string {
		return "'" + strings.ReplaceAll(filepath.Join(r.runFolder, name), "'", `'\''`) + "'"
	}
	return "exec >" + quote(incell.Stdout) + " 2>" + quote(incell.Stderr) + "; "
}
