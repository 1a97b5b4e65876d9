// Package keep carries the values of a notebook's variables from one cell's
// program to the next.
//
// It copies the memory that a variable reaches, lower-case fields and spare
// capacity included, so a value comes back bit for bit. Variables that share
// memory go into one file and share it again. What exists only inside a process,
// such as a function or an open file, is refused.
//
// The kernel writes the calls of this package into each cell that needs them.
package keep

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/kernel/internal/incell"
)

// Variable is a variable of the notebook.
type Variable struct {
	Name    string
	Address any // a pointer to it
	// A recipe is declared with var and computed in every cell. It is saved only
	// if the cell changes it, or if one of the variables that it Follows is saved.
	Recipe  bool
	Follows []string
}

// Outcome is what became of a variable.
type Outcome struct {
	Name    string
	Changed bool     // the cell made or changed it
	File    string   // where it is, unless it is Lost
	Lost    string   // what it holds that cannot be kept
	Size    int      // bytes of memory that it reaches
	Types   []string // those that its interfaces hold; see [Package]
}

// Cell is the variables of one cell's program.
type Cell struct {
	Folder string // holds the saved values
	Types  []any  // nil pointers to the types that stored interfaces may hold

	before map[any]uint64 // digests, by address
}

// Load gives the variables their values from a file, or ends the program.
func (c *Cell) Load(file string, variables ...Variable) *Cell {
	exitOn(c.load(file, variables))
	return c.Watch(variables...)
}

func (c *Cell) load(file string, variables []Variable) error {
	data, err := os.ReadFile(filepath.Join(c.Folder, file))
	if err == nil {
		err = decode(data, variables, c.Types)
	}
	if err != nil {
		return fmt.Errorf("%s cannot be brought back: %w; run the cell that made it again", names(variables), err)
	}
	return nil
}

// Watch notes the variables' values, so that a change can be told later.
func (c *Cell) Watch(variables ...Variable) *Cell {
	if c.before == nil {
		c.before = map[any]uint64{}
	}
	for _, v := range variables {
		c.before[v.Address] = surveyOf(v).digest()
	}
	return c
}

// Save writes the values that are new or changed and reports them to the kernel,
// or ends the program. File names start with prefix.
func (c *Cell) Save(prefix string, variables ...Variable) {
	outcomes, err := c.save(prefix, variables)
	exitOn(err)
	report, err := json.Marshal(outcomes)
	exitOn(err)
	exitOn(incell.Report(incell.Outcomes, report))
}

// WarnOfChanges is for the end of a %% cell, which saves no change.
func (c *Cell) WarnOfChanges(variables ...Variable) {
	changed := slices.DeleteFunc(variables, func(v Variable) bool { return !c.changed(surveyOf(v)) })
	if len(changed) > 0 {
		fmt.Fprintf(os.Stderr, "Notice: what this cell did to %s is forgotten, as is everything after %%%%. To keep it, remove that line.\n", names(changed))
	}
}

// WarnOfError stands in for Go's refusal of an unused variable, which is what
// keeps an error from being overlooked elsewhere.
func (*Cell) WarnOfError(name string, line int, err error) {
	if err != nil {
		fmt.Fprintf(os.Stderr, "Notice: line %d has failed, and the cell goes on; nb.Must would stop it. %s is: %v\n", line, name, err)
	}
}

func (c *Cell) changed(s *survey) bool {
	before, watched := c.before[s.variable.Address]
	return watched && before != s.digest() || !watched && !s.variable.Recipe
}

func (c *Cell) save(prefix string, variables []Variable) ([]Outcome, error) {
	changed := map[*survey]bool{}
	var values, recipes []*survey
	for _, v := range variables {
		s := surveyOf(v)
		if changed[s] = c.changed(s); v.Recipe && !changed[s] {
			recipes = append(recipes, s)
		} else {
			values = append(values, s)
		}
	}
	var outcomes []Outcome
	var whole []*survey
	for _, s := range withTiedRecipes(values, recipes) {
		if s.problem != "" {
			outcomes = append(outcomes, Outcome{Name: s.variable.Name, Changed: true, Lost: s.problem})
		} else {
			whole = append(whole, s)
		}
	}
	for i, group := range sharing(whole) {
		if !slices.ContainsFunc(group, func(s *survey) bool { return changed[s] || s.variable.Recipe }) {
			continue
		}
		file := fmt.Sprint(prefix, "-", i)
		if err := write(filepath.Join(c.Folder, file), group); err != nil {
			return nil, fmt.Errorf("the value of %s could not be kept (TMPDIR chooses the folder): %w", group[0].variable.Name, err)
		}
		for _, s := range group {
			outcomes = append(outcomes, Outcome{Name: s.variable.Name, Changed: changed[s], File: file, Size: s.size(), Types: s.heldTypes()})
		}
	}
	return outcomes, nil
}

// withTiedRecipes adds the recipes that would go wrong if they were computed
// again: those that follow a value, or that a value points into.
func withTiedRecipes(values, recipes []*survey) []*survey {
	for {
		next := slices.IndexFunc(recipes, func(recipe *survey) bool {
			return recipe.problem == "" && slices.ContainsFunc(values, func(value *survey) bool {
				return slices.Contains(recipe.variable.Follows, value.variable.Name) || value.problem == "" && value.pointsInto(recipe)
			})
		})
		if next < 0 {
			return values
		}
		values = append(values, recipes[next])
		recipes = slices.Delete(recipes, next, next+1)
	}
}

// write needs no care for crashes: the kernel hears of the file only afterwards.
func write(path string, group []*survey) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	return errors.Join(encode(file, group), file.Close())
}

func (v Variable) value() reflect.Value { return reflect.ValueOf(v.Address).Elem() }

func names(variables []Variable) string {
	var list []string
	for _, v := range variables {
		list = append(list, v.Name)
	}
	return strings.Join(list, ", ")
}

func exitOn(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "Error:", err)
		os.Exit(1)
	}
}
