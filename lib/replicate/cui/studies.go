package cui

import (
	"strings"

	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Studies returns a study for each design of Tables 1 and 2, one for each economy
// of Tables 3 and 4, and those that measure the coverage of the bands.
func Studies() []study.Study {
	var studies []study.Study
	for _, design := range Designs() {
		studies = append(studies, design.Study())
	}
	for _, economy := range []Economy{B11(), B12(), B2()} {
		studies = append(studies, economy.Study())
	}
	return append(studies, coverageStudies()...)
}

// studyName turns "F.1 S.1.2" into "pspline-f1-s12".
func studyName(design string) string {
	return "pspline-" + strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(design, ".", ""))), "-")
}
