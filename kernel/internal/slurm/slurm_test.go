package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

func TestScriptKeepsNamesAsText(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a POSIX shell")
	}
	dir := filepath.Join(t.TempDir(), "a b 'c' \"d\" $HOME `e` %j \\ ;*\n#SBATCH")
	testkit.NoError(t, os.MkdirAll(workDir(dir), 0o700))
	array := Array{Study: "my study", Dir: dir, Shards: 9, Command: []string{"printf", "%s|", dir, ""}, Resources: Resources{CPUs: 1}}
	shell := exec.Command("sh", "-c", array.Script([]int{7}))
	shell.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=7")
	testkit.NoError(t, shell.Run())
	log, err := os.ReadFile(array.Log(7))
	testkit.NoError(t, err)
	if want := dir + "||-shard|7/9|"; string(log) != want {
		t.Errorf("the command got %q, want %q", log, want)
	}
}

func TestRanges(t *testing.T) {
	if got := ranges([]int{0, 1, 2, 4, 6, 7, 9}); got != "0-2,4,6-7,9" {
		t.Errorf("got %s", got)
	}
}

func TestResourcesAreSingleOptions(t *testing.T) {
	testkit.NoError(t, Resources{CPUs: 2, Partition: "a,b", Time: "1-02:00", Extra: []string{"--constraint=a|b", "--requeue"}}.Validate())
	testkit.Fails(t, Resources{CPUs: 1, Account: "two\nlines"}.Validate(), nil, "without spaces")
	testkit.Fails(t, Resources{CPUs: 1, Extra: []string{"--array=0-9%2"}}.Validate(), nil, "--array", "-throttle")
}

func TestArrayLimits(t *testing.T) {
	const config = "MaxArraySize            = 1001\n"
	testkit.NoError(t, checkSize(config, 1001)) // indices 0 to 1000
	testkit.NoError(t, checkSize("", 5000))
	testkit.Fails(t, checkSize(config, 1002), nil, "allows 1001")
	testkit.Fails(t, checkSize(config+"SchedulerParameters = defer,max_array_tasks=50\n", 51), nil, "allows 50")
	testkit.Fails(t, checkSize("MaxArraySize = 0", 1), nil, "no job arrays")
}

const listing = `12|1|PENDING|Resources
10|0|COMPLETED|None
10|1|CANCELLED|None
10|2|SUSPENDED|None
11|2|FAILED|NonZeroExitCode
11|3|TIMEOUT|TimeLimit
10|3|NODE_FAIL|None
9|N/A|CANCELLED|None
`

func TestQueueKeepsTheTaskThatMatters(t *testing.T) {
	queue, err := parseQueue(listing)
	testkit.NoError(t, err)
	if got := queue.String(); got != "1 completed, 1 pending (Resources), 1 suspended, 1 timeout" {
		t.Errorf("got %s", got)
	}
	if !slices.Equal(queue.Jobs(), []string{"10", "12"}) || queue.Active(0) || queue.Active(4) {
		t.Errorf("got %+v", queue)
	}
	_, err = parseQueue("10|N/A|RUNNING|None\n")
	testkit.Fails(t, err, nil, "cannot understand")
}

func FuzzQueue(f *testing.F) {
	f.Add(listing)
	f.Fuzz(func(t *testing.T, text string) {
		if queue, err := parseQueue(text); err == nil && len(queue) > strings.Count(text, "\n")+1 {
			t.Errorf("more tasks than lines: %v", queue)
		}
	})
}
