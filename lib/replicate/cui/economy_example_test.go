package cui_test

import (
	"fmt"
	"log"

	"github.com/pricingkernel/pricingkernel/lib/replicate/cui"
)

func ExampleEconomy_Truth() {
	price, err := cui.B2().Truth()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("at the threshold the ratio jumps from %.3f to %.3f\n", price.At(0), price.At(1e-9))
	// Output: at the threshold the ratio jumps from 7.010 to 7.218
}
