package nucleus_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// TestScripts runs the files in testdata, each on a new store. A line is a
// command and, after "=>", what it must give, if anything. A failure gives its
// response code and subcode, as in "145/0". The commands of transaction T, which
// begins when it is first used and never waits, are:
//
//	T begin LEVEL | commit | rollback | savepoint NAME | back NAME | files
//	T define FILE FIELD... | alter FILE FIELD... | refresh FILE | drop FILE
//	T store FILE VALUE... | update FILE ISN VALUE... | delete FILE ISN | hold FILE ISN | release FILE ISN
//	T read FILE | find FILE VALUE | values FILE FIELD
//	T bookmark FILE | follow FILE ISN FIELD NUMBER
//
// A VALUE is FIELD=TEXT, with commas between those of an MU field. Beside them,
// "crash" goes on with what the store holds now, and "generations" counts those with keys.
func TestScripts(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.script")
	if len(paths) == 0 {
		t.Fatal("there are no scripts", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			s := &script{t: t}
			s.open(tablespace.NewMemory())
			defer s.close()
			for i, line := range strings.Split(string(must(os.ReadFile(path))), "\n") {
				command, want, _ := strings.Cut(line, "=>")
				words := strings.Fields(command)
				if len(words) == 0 || words[0] == "#" {
					continue
				}
				if got := s.run(words); got != strings.TrimSpace(want) {
					t.Errorf("%s:%d: %s\ngot %q", path, i+1, line, got)
				}
			}
		})
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type script struct {
	t          *testing.T
	store      tablespace.Store
	n          *nucleus.Nucleus
	txs        map[string]*nucleus.Tx
	savepoints map[string]nucleus.Savepoint
	bookmark   *nucleus.Bookmark
}

func (s *script) open(store tablespace.Store) {
	s.store, s.n = store, must(nucleus.OpenStore(store))
	s.txs, s.savepoints = map[string]*nucleus.Tx{}, map[string]nucleus.Savepoint{}
}

func (s *script) close() {
	for _, tx := range s.txs {
		tx.Rollback()
	}
	nucleustest.Verify(s.t, s.n)
	if got := s.n.Activity(); got != (nucleus.Activity{Users: 1}) {
		s.t.Errorf("left open: %+v", got)
	}
	if err := s.n.Close(); err != nil {
		s.t.Error(err)
	}
}

func (s *script) eachKey(keys tablespace.Range, visit func(key, value []byte)) {
	snapshot := must(s.store.Snapshot())
	defer snapshot.Close()
	it := snapshot.Iterate(keys, tablespace.Ascending)
	defer it.Close()
	for it.Next() {
		visit(it.Key(), it.Value())
	}
}

func (s *script) crash() {
	var batch tablespace.Batch
	s.eachKey(tablespace.Range{}, func(key, value []byte) { batch.Put([]byte(string(key)), []byte(string(value))) })
	left := tablespace.NewMemory()
	if err := left.Apply(&batch); err != nil {
		s.t.Fatal(err)
	}
	s.close()
	s.open(left)
}

func (s *script) generations() int {
	prefix := tablespace.Generation(0).Prefix()
	seen := map[string]bool{}
	s.eachKey(tablespace.PrefixRange(prefix[:1]), func(key, _ []byte) { seen[string(key[:len(prefix)])] = true })
	return len(seen)
}

func (s *script) run(words []string) string {
	switch words[0] {
	case "crash":
		s.crash()
		return ""
	case "generations":
		return strconv.Itoa(s.generations())
	}
	name, verb, args := words[0], words[1], words[2:]
	if s.txs[name] == nil || !s.txs[name].Active() {
		options := nucleus.TxOptions{Wait: nucleus.NoWait}
		if verb == "begin" {
			options.Isolation = map[string]nucleus.Isolation{"repeatable": nucleus.RepeatableRead, "serializable": nucleus.Serializable}[args[0]]
		}
		s.txs[name] = must(s.n.Begin(options))
	}
	out, err := s.onTransaction(s.txs[name], verb, args)
	if e, failed := errors.AsType[*nucleus.Error](err); failed {
		return fmt.Sprintf("%d/%d", e.Response, e.Subcode)
	}
	return strings.Join(must(out, err), " ")
}

func (s *script) onTransaction(tx *nucleus.Tx, verb string, args []string) (out []string, err error) {
	view := must(tx.View())
	defer view.Close()
	switch verb {
	case "begin":
	case "commit":
		return nil, tx.Commit(s.t.Context())
	case "rollback":
		tx.Rollback()
	case "savepoint":
		s.savepoints[args[0]] = tx.Savepoint()
	case "back":
		tx.RollbackTo(s.savepoints[args[0]])
		if s.bookmark != nil {
			s.bookmark.RolledBack(s.savepoints[args[0]])
		}
	case "files":
		for _, f := range view.Files() {
			out = append(out, strconv.Itoa(f.Number))
		}
	case "define":
		_, err = tx.Define(s.t.Context(), definitionOf(args))
	default:
		file, err := view.File(1, must(strconv.Atoi(args[0])))
		if err != nil {
			return nil, err
		}
		return s.onFile(tx, view, file, verb, args)
	}
	return out, err
}

func definitionOf(args []string) nucleus.Definition {
	return nucleus.Definition{Database: 1, Number: must(strconv.Atoi(args[0])), Table: fdt.MustParse(strings.Join(args[1:], "\n"))}
}

func (s *script) onFile(tx *nucleus.Tx, view *nucleus.View, file *nucleus.File, verb string, args []string) (out []string, err error) {
	ctx := s.t.Context()
	id := func() isn.ISN { return isn.ISN(must(strconv.Atoi(args[1]))) }
	switch verb {
	case "alter":
		_, err = tx.Alter(ctx, file, definitionOf(args))
	case "refresh":
		err = tx.Refresh(ctx, file)
	case "drop":
		err = tx.Drop(ctx, file)
	case "store":
		stored, err := tx.Store(ctx, file, recordOf(file, args[1:]))
		return []string{fmt.Sprint(stored)}, err
	case "update":
		err = tx.Update(ctx, file, id(), recordOf(file, args[2:]))
	case "delete":
		err = tx.Delete(ctx, file, id())
	case "hold":
		_, err = tx.Hold(ctx, file, id())
	case "release":
		out = []string{fmt.Sprint(tx.Release(file, id()))}
	case "bookmark":
		s.bookmark = view.Bookmark(file)
	case "follow":
		at, fate := tx.Follow(s.bookmark, id(), nucleus.Occurrence{Field: file.Table.Short(args[2]), At: fdt.At{MU: must(strconv.Atoi(args[3]))}})
		out = []string{map[nucleus.Fate]string{nucleus.Present: strconv.Itoa(at.MU), nucleus.Removed: "removed", nucleus.Untraceable: "untraceable"}[fate]}
	default:
		return s.onReader(must(view.Reader(file)), verb, args[1:])
	}
	return out, err
}

func recordOf(file *nucleus.File, values []string) *fdt.Record {
	record := file.Table.NewRecord()
	for _, value := range values {
		name, texts, _ := strings.Cut(value, "=")
		f := file.Table.Short(name)
		for i, text := range strings.Split(texts, ",") {
			var at fdt.At
			if f.Has(fdt.MU) {
				at.MU = i + 1
			}
			record.Set(f, at, must(f.FromString(text)))
		}
	}
	return record
}

func (s *script) onReader(r nucleus.Reader, verb string, args []string) (out []string, err error) {
	table := r.File().Table
	switch verb {
	case "read":
		records := r.Scan(nucleus.Scan{})
		for records.Next() {
			var texts []string
			for _, f := range table.Elementary() {
				for _, v := range records.Record().Values(f) {
					if !v.IsEmpty() {
						texts = append(texts, f.Text(v))
					}
				}
			}
			out = append(out, fmt.Sprintf("%d:%s", records.ISN(), strings.Join(texts, ",")))
		}
		if len(out) != r.Count() {
			s.t.Errorf("read %d records of %d", len(out), r.Count())
		}
		return out, records.Err()
	case "find":
		name, text, _ := strings.Cut(args[0], "=")
		f := table.Short(name)
		for id := range must(r.Find(s.t.Context(), nucleus.Compare(f, nucleus.EQ, must(f.FromString(text))))).All() {
			out = append(out, fmt.Sprint(id))
		}
		return out, nil
	case "values":
		f := table.Short(args[0])
		values, err := r.Values(nucleus.Order{Descriptor: f})
		if err != nil {
			return nil, err
		}
		for values.Next() {
			out = append(out, fmt.Sprintf("%s:%d", f.Text(values.Value()), values.Count()))
		}
		return out, values.Err()
	}
	return nil, fmt.Errorf("there is no command %s", verb)
}
