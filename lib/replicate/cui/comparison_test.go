package cui

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/study"
)

func TestComparisonsAgreeWithTheStudiesAndThePaper(t *testing.T) {
	designs, err := CompareDesigns(t.Context(), 3)
	survives(t, designs, err)
	whole, err := Designs()[2].Study().Run(t.Context(), study.Options{Reps: 3})
	testkit.NoError(t, err)
	row := designs.Table.Rows[5] // F.2 S.1.1 at T = 500
	for column, want := range map[int]float64{
		2: 0.009392146, 3: whole.Outcome("T=500, w=2, K=50, unpenalized").Mean, 4: 0.002611739,
		5: whole.Outcome("T=500, w=2, K=50, penalized").Mean, 7: whole.Outcome("T=500, w=2, K=50, default").Mean,
	} {
		testkit.Near(t, designs.Table.Columns[column], row[column].Value, want, 0)
	}

	races, err := CompareRaces(t.Context(), 3)
	survives(t, races, err)
	whole, err = B12().Study(250, 1000).Run(t.Context(), study.Options{Reps: 3})
	testkit.NoError(t, err)
	splines := races.Chart.Panels[1].Lines[5]
	if splines.X[1] != 9.7004 || splines.Y[1] != whole.Outcome("T=1000, splines, paper's").Median {
		t.Errorf("%+v", splines)
	}
}

func TestTimesAddToTheTableAndChangeNothingElse(t *testing.T) {
	opts := study.Options{Reps: 2, Dir: t.TempDir()}
	plain, err := B11().Study(250).Run(t.Context(), opts)
	testkit.NoError(t, err)
	timed, err := B11().TimedStudy(250).Merge(opts)
	testkit.NoError(t, err)
	for i, row := range timed.Table.Rows {
		n := len(plain.Table.Columns)
		if diff := cmp.Diff(plain.Table.Rows[i], row[:n]); diff != "" {
			t.Error(diff)
		}
		times := []float64{row[n].Value, row[n+1].Value}
		if unit := row[1].Text == label(twoStageEntrant); slices.Min(times) < 0 || unit && !slices.Equal(times, []float64{1, 1}) {
			t.Errorf("%s has the times %v", row[1].Text, times)
		}
	}
}
