package nb

import (
	"errors"
	"fmt"
	"math"
)

// Slider is a number that the reader can move in [Explore].
type Slider struct {
	Label    string
	Min, Max float64
	Value    float64 // where it starts, and then where it stands
	Step     float64 // 0 gives at least 100 steps
	Log      bool    // move by equal factors, for a number of unknown magnitude
}

func (s *Slider) validate() error {
	switch {
	case s == nil:
		return errors.New("a slider is nil")
	case !(s.Min < s.Max) || math.IsInf(s.Max-s.Min, 0):
		return fmt.Errorf("slider %q runs from %v to %v; Min must be below Max, and both finite", s.Label, s.Min, s.Max)
	case !(s.Min <= s.Value && s.Value <= s.Max):
		return fmt.Errorf("slider %q starts at %v; set Value between Min (%v) and Max (%v)", s.Label, s.Value, s.Min, s.Max)
	case s.Log && s.Min <= 0:
		return fmt.Errorf("slider %q is logarithmic, so Min must be above 0", s.Label)
	case !(s.Step >= 0 && s.Step <= s.Max-s.Min):
		return fmt.Errorf("slider %q has Step %v; it must be from 0 to Max-Min", s.Label, s.Step)
	}
	return nil
}

// track is a slider in the coordinates of an HTML range input.
type track struct {
	Label                    string
	Min, Max, Step, Position float64
	Value                    float64
	Log                      bool
}

func (s *Slider) track() track {
	t := track{Label: s.Label, Min: s.Min, Max: s.Max, Step: s.Step, Position: s.Value, Value: s.Value, Log: s.Log}
	if s.Log {
		t.Min, t.Max, t.Position, t.Step = math.Log10(s.Min), math.Log10(s.Max), math.Log10(s.Value), 0
	}
	if t.Step == 0 {
		t.Step = math.Pow10(int(math.Floor(math.Log10(t.Max-t.Min))) - 2)
	}
	return t
}
