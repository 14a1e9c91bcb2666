package main

import "C"

import (
	"fmt"
	"os"

	"github.com/invertadb/inverta/cmd/libinverta/internal/process"
)

// invertaExit is called by exit.c when the program ends.
//
//export invertaExit
func invertaExit() {
	if err := process.Exit(); err != nil {
		fmt.Fprintln(os.Stderr, "inverta:", err)
	}
}
