package main

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/tablespace"
)

// withStoreRead runs work on the store, which it shares and cannot change.
func (a *app) withStoreRead(work func(*adabas.Store) error) error {
	return a.useWith(nucleus.Options{ReadOnly: true}, work)
}

// withStore runs work on the store, which must exist. Others can read it too,
// until work writes.
func (a *app) withStore(work func(*adabas.Store) error) error {
	return a.useWith(nucleus.Options{ShareUntilWrite: true}, work)
}

// withStoreCreated is withStore for the commands that make a missing store.
func (a *app) withStoreCreated(work func(*adabas.Store) error) error {
	return a.useWith(nucleus.Options{Create: true, ShareUntilWrite: true}, work)
}

// use is for a server, which must not find later that it cannot write.
func (a *app) use(create bool, work func(*adabas.Store) error) error {
	return a.useWith(nucleus.Options{Create: create}, work)
}

func (a *app) useWith(options nucleus.Options, work func(*adabas.Store) error) (err error) {
	n, err := a.open(options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, n.Close()) }()
	return work((*adabas.Store)(n))
}

func (a *app) open(options nucleus.Options) (_ *nucleus.Nucleus, err error) {
	switch {
	case a.dir == "":
		return nil, wrongCall("--db needs a directory")
	case a.dir == adabas.Memory && a.readOnly:
		return nil, wrongCall("a store in memory starts empty, so it cannot be --read-only")
	case a.dir == adabas.Memory && a.logDir != "":
		return nil, wrongCall("a store in memory cannot have a protection log")
	case a.dir == adabas.Memory:
		return nucleus.OpenMemory()
	}
	if options.EncryptionKey, err = readKey("--key-file", a.keyFile); err != nil {
		return nil, err
	}
	if a.readOnly {
		options.ReadOnly, options.Create = true, false
	}
	entries, _ := os.ReadDir(a.dir) // opening it will say what is wrong with it
	n, err := nucleus.Open(a.dir, options)
	if err != nil {
		return nil, a.explainLock(err)
	}
	if a.hasDirectory() && len(entries) == 0 {
		a.notify("created the store %s", a.dir)
	}
	if err := a.keepLog(n, options.ReadOnly); err != nil {
		return nil, errors.Join(err, n.Close())
	}
	return n, nil
}

// shownDir names the store without a password that its URL may have.
func (a *app) shownDir() string {
	if !tablespace.IsURL(a.dir) {
		return a.dir
	}
	// Package url refuses some lists of hosts.
	scheme, rest, _ := strings.Cut(a.dir, "://")
	var login string
	if end := strings.IndexAny(rest, "@/"); end >= 0 && rest[end] == '@' {
		login, rest = rest[:end+1], rest[end+1:]
	}
	if user, _, hasPassword := strings.Cut(login, ":"); hasPassword {
		login = user + ":xxxxx@"
	}
	rest, _, _ = strings.Cut(rest, "?")
	return scheme + "://" + login + rest
}

func (a *app) hasDirectory() bool { return a.dir != adabas.Memory && !tablespace.IsURL(a.dir) }

// readKey reads the AES key that a flag names: 64 hexadecimal digits, or 16, 24 or 32 bytes.
func readKey(flag, path string) ([]byte, error) {
	if path == "" {
		return nil, nil
	}
	key, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	if decoded, err := hex.DecodeString(string(bytes.TrimSpace(key))); err == nil && len(decoded) == 32 {
		return decoded, nil
	}
	if !slices.Contains([]int{16, 24, 32}, len(key)) {
		return nil, fmt.Errorf("%s: %s has %d bytes; a key is 64 hexadecimal digits, "+
			"as 'openssl rand -hex 32' prints them, or 16, 24 or 32 bytes", flag, path, len(key))
	}
	return key, nil
}
