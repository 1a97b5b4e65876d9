package replicate_test

import (
	"archive/zip"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/replicate"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Each archive has a folder for each study that was new in its commit, which wrote it
// by "study NAME -reps 2 -o NAME". In each, merged.txt is its "merge NAME -format csv".
func TestStudiesSavedByEarlierReleasesMergeWithTheirNumbers(t *testing.T) {
	t.Run("38a575c", func(t *testing.T) { mergeArchive(t, "testdata/first-release.zip", 28) })
	t.Run("4f5fc83", func(t *testing.T) { mergeArchive(t, "testdata/second-release.zip", 8) })
}

func mergeArchive(t *testing.T, path string, studies int) {
	archive, err := zip.OpenReader(path)
	testkit.NoError(t, err)
	root := t.TempDir()
	testkit.NoError(t, errors.Join(os.CopyFS(root, archive), archive.Close()))
	folders, err := os.ReadDir(root)
	if testkit.NoError(t, err); len(folders) != studies {
		t.Fatalf("there are %d saved studies", len(folders))
	}
	for _, folder := range folders {
		dir := filepath.Join(root, folder.Name())
		s, err := replicate.Study(folder.Name())
		testkit.NoError(t, err)
		result, err := s.Merge(study.Options{Dir: dir})
		testkit.NoError(t, err)
		want, err := os.ReadFile(filepath.Join(dir, "merged.txt"))
		testkit.NoError(t, err)
		if got := result.Summary().CSV(); rounded(got) != rounded(relabelled.Replace(string(want))) {
			t.Errorf("%s merges to\n%s\nand not\n%s", s.Name, got, want)
		}
	}
}

// relabelled names each reading of Cui, Hong and Li's GCV, where that release said "paper's".
var relabelled = strings.NewReplacer("splines, paper's", "splines, two-stage GCV", "its median,paper's,paper's std err", "its median,structural GCV,structural GCV std err")

// rounded drops the digits in which processors may differ.
func rounded(table string) string {
	return regexp.MustCompile(`\d+\.\d+(e[-+]\d+)?`).ReplaceAllStringFunc(table, func(number string) string {
		v, _ := strconv.ParseFloat(number, 64)
		return strconv.FormatFloat(v, 'g', 9, 64)
	})
}
