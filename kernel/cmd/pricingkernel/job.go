package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/kernel/internal/flags"
	"github.com/pricingkernel/pricingkernel/kernel/internal/notebook"
	"github.com/pricingkernel/pricingkernel/kernel/internal/setup"
)

// job is one notebook to run.
type job struct {
	input   string
	output  string // "" to write nothing
	content []byte
	saved   *notebook.Notebook
}

// writtenBy is the metadata key under which `run` records the cells that it
// wrote, to tell its own earlier output from a notebook of the user's.
const writtenBy = "pricingkernel_run"

func (j job) name() string { return filepath.Base(j.input) }

func (b batchRun) plan(paths []string) ([]job, error) {
	var jobs []job
	sources := map[string]string{}
	for _, path := range paths {
		j, err := readJob(path)
		if err != nil {
			return nil, err
		}
		if b.inPlace {
			j.output = path
		} else if b.output != "" {
			j.output = filepath.Join(b.output, j.name())
			if other, taken := sources[j.output]; taken {
				return nil, flags.Usage("%s and %s would both be written to %s; run them apart", other, path, j.output)
			}
			sources[j.output] = path
			if err := errors.Join(j.checkOutput(), os.MkdirAll(b.output, 0o755)); err != nil {
				return nil, err
			}
		}
		jobs = append(jobs, j)
	}
	return jobs, nil
}

func readJob(path string) (j job, err error) {
	j.input = path
	if j.content, err = os.ReadFile(path); err != nil {
		return j, err
	}
	if j.saved, err = notebook.Parse(j.content); err != nil {
		return j, fmt.Errorf("%s: %w", path, err)
	}
	if language := j.saved.Language(); language != "" && language != "go" {
		return j, fmt.Errorf("%s is a %s notebook; only Go notebooks run here", path, language)
	}
	return j, nil
}

// checkOutput refuses to replace anything but an unedited output of `run`.
func (j job) checkOutput() error {
	there, err := os.Stat(j.output)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if input, inputErr := os.Stat(j.input); err == nil && inputErr == nil && os.SameFile(input, there) {
		return fmt.Errorf("%s would replace its own input; choose another folder with -o, or say -inplace", j.output)
	}
	earlier, err := readJob(j.output)
	if err != nil || !bytes.Equal(earlier.saved.Metadata[writtenBy], sourceDigest(earlier.saved)) {
		return fmt.Errorf("%s exists, and is not an unedited output of an earlier run; move it, or choose another folder with -o", j.output)
	}
	return nil
}

func (j job) save(book *notebook.Notebook) error {
	if j.output == j.input {
		if now, err := os.ReadFile(j.input); err != nil || !bytes.Equal(now, j.content) {
			return errors.New("the file was changed while it ran, and is left as it is")
		}
	} else {
		if err := j.checkOutput(); err != nil {
			return err
		}
		book.SetMetadata(writtenBy, sourceDigest(book))
	}
	if book.Metadata["kernelspec"] == nil {
		book.SetMetadata("kernelspec", json.RawMessage(setup.NotebookKernel))
	}
	data, err := book.Encode()
	if err != nil {
		return err
	}
	return atomicfile.Write(j.output, data, 0o644)
}

func sourceDigest(book *notebook.Notebook) json.RawMessage {
	digest := sha256.New()
	for _, cell := range book.Cells {
		fmt.Fprintf(digest, "%q %q\n", cell.Type, cell.Source)
	}
	return fmt.Appendf(nil, `"%x"`, digest.Sum(nil)[:8])
}
