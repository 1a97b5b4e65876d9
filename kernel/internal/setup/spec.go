package setup

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
)

// KernelName is the kernel's name in Jupyter.
const KernelName = "pricingkernel"

// NotebookKernel is the "kernelspec" entry of a notebook that runs on this kernel.
const NotebookKernel = `{"display_name": "` + displayName + `", "language": "go", "name": "` + KernelName + `"}`

const displayName = "Go (pricingkernel)"

// kernelSpec is Jupyter's kernel.json.
type kernelSpec struct {
	Argv          []string `json:"argv"`
	DisplayName   string   `json:"display_name"`
	Language      string   `json:"language"`
	InterruptMode string   `json:"interrupt_mode"`
}

// specFile is where Jupyter looks for the user's kernel.json.
func specFile() (path string, err error) {
	if path = os.Getenv("JUPYTER_DATA_DIR"); path == "" {
		if path, err = dataFolder(""); err != nil {
			return "", err
		}
		path = filepath.Join(path, jupyterDataFolder(runtime.GOOS))
	}
	return filepath.Abs(filepath.Join(path, "kernels", KernelName, "kernel.json"))
}

// jupyterDataFolder is Jupyter's own, under the user's folder for data.
func jupyterDataFolder(system string) string {
	setting, isSet := os.LookupEnv("JUPYTER_PLATFORM_DIRS")
	switch {
	case system != "darwin":
		return "jupyter"
	case isSet && !slices.Contains([]string{"no", "n", "false", "off", "0", "0.0"}, strings.ToLower(setting)):
		return filepath.Join("Application Support", "Jupyter")
	}
	return "Jupyter"
}

// Register points Jupyter at this installation, and returns the spec's folder.
func (in *Installation) Register() (string, error) {
	path, err := specFile()
	if err != nil {
		return "", err
	}
	// A signal would also reach the compiler; a message lets gonb choose.
	spec := kernelSpec{Argv: in.KernelCommand(), DisplayName: displayName, Language: "go", InterruptMode: "message"}
	data, err := json.MarshalIndent(spec, "", "  ")
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o755)
	}
	if err == nil {
		err = atomicfile.Write(path, append(data, '\n'), 0o644)
	}
	if err != nil {
		return "", fmt.Errorf("registering the kernel (JUPYTER_DATA_DIR chooses another folder): %w", err)
	}
	return filepath.Dir(path), nil
}

func (in *Installation) checkSpec() error {
	path, err := specFile()
	if err != nil {
		return err
	}
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("not registered: there is no %s", path)
	}
	var spec kernelSpec
	if err == nil {
		err = json.Unmarshal(data, &spec)
	}
	if err != nil {
		return fmt.Errorf("%s is damaged: %w", path, err)
	}
	if !slices.Equal(spec.Argv, in.KernelCommand()) {
		return fmt.Errorf("%s points to another version, checkout or Go installation", path)
	}
	return nil
}
