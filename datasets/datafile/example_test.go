package datafile_test

import (
	"fmt"
	"strings"

	"github.com/pricingkernel/pricingkernel/datasets/datafile"
)

func ExampleParse() {
	const typed = `Household spending
Quarter;Real spending
31.12.1990;1.020,5
30.09.1990;1.010,0
30.06.1990;1.000,0
Source: my notebook`

	file, err := datafile.Parse("spending.csv", strings.NewReader(typed), datafile.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(file)
	spending, _ := file.Series("real spending")
	fmt.Println(spending.Dates, spending.Values)
	_, err = file.Series("income")
	fmt.Println(err)
	// Output:
	// spending.csv (text): 3 rows, quarterly from 1990Q2 to 1990Q4
	// [1990Q2 1990Q3 1990Q4] [1000 1010 1020.5]
	// bad input: spending.csv: there is no column "income"; the columns are "Real spending"
}
