package fault_test

import (
	"errors"
	"fmt"

	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func Example() {
	err := utility.CRRA{Beta: 0.96, Gamma: -1}.Validate()
	fmt.Println(err)
	fmt.Println(errors.Is(err, fault.ErrBadInput), errors.Is(err, fault.ErrNoFinitePrice))
	// Output:
	// bad input: risk aversion Gamma is -1; it must be a finite number of 0 or more
	// true false
}
