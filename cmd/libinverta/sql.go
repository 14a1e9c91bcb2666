package main

import "C"

import (
	"fmt"
	"os"
	"sync"
	"unsafe"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/cmd/libinverta/internal/process"
	"github.com/invertadb/inverta/sqlmap/embedded"
)

var sqlRuntime = sync.OnceValue(func() *embedded.Runtime {
	r := embedded.NewRuntime(locateSQL)
	process.AtExit(func() {
		if err := r.Close(); err != nil {
			fmt.Fprintln(os.Stderr, "inverta:", err)
		}
	})
	return r
})

func locateSQL() (*adabas.Store, string, error) {
	server, err := process.Server(process.Postgres)
	if err != nil {
		return nil, "", err
	}
	if server != nil {
		return nil, server.String(), nil
	}
	store, err := process.Store(true)
	return store, "", err
}

// invertaSQL is called by sql.c with a struct inverta_call.
//
//export invertaSQL
func invertaSQL(call unsafe.Pointer) { sqlRuntime().Serve(call) }
