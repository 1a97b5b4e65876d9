package studycmd

import (
	"context"
	"io"

	"github.com/pricingkernel/pricingkernel/lib/study"
)

// Program is the command line of a program that only runs studies, in which the
// word "study" may be left out.
func Program(ctx context.Context, studies []study.Study, args []string, stdout, stderr io.Writer) error {
	if len(args) > 0 && args[0] == "merge" {
		return Merge(ctx, studies, args[1:], stdout, stderr)
	}
	if len(args) > 0 && args[0] == "study" {
		args = args[1:]
	}
	return Study(ctx, studies, args, stdout, stderr)
}
