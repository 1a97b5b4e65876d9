// Package batch gives your own simulation study the command line of
// "pricingkernel study": saving and resuming, shards, and Slurm.
//
// Write the study in a small Go program whose main function calls [Main]. Then
//
//	go run . -reps 10000 -o results              run or resume here
//	go run . -reps 10000 -o results -shard 0/4   run one shard
//	go run . merge results                       print the table of the shards
//	go run . -reps 10000 -o results -slurm 50    submit, follow and merge
//	go run . -h                                  list every flag
//
// Under Slurm the program is copied into the folder and started again on each
// node, in the same working folder and environment.
package batch
