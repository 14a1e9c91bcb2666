package main

import (
	"bufio"
	"fmt"
	"hash/crc32"
	"io"
	"log"
	"os"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fixtures"
	"github.com/invertadb/inverta/utilities"
	"github.com/invertadb/inverta/utilities/format"
)

// This file takes a very large file through its life, and checks every answer and the heap.

const heapLimit = 2_000_000_000

// huge runs the same steps on the usual number of records and on a huge one.
func huge() {
	const distinctIDs = 100_000_000
	if min(*records, *hugeRecords) < fewestPeople || max(*records, *hugeRecords) > distinctIDs {
		log.Panicf("this part needs from %d to %d records", fewestPeople, distinctIDs)
	}
	small := make(map[string]usage)
	liveThrough(*records, func(name string, u usage) { small[name] = u })

	var tooLarge []string
	printHeader(fmt.Sprint("Work on ", *hugeRecords, " records"), "Time", "Processor time", fmt.Sprint("Against ", *records, " records"), "Peak heap")
	bytes := liveThrough(*hugeRecords, func(name string, u usage) {
		printRow(name, duration(u.seconds), duration(u.processor), times(u.processor/small[name].processor), fmt.Sprint(u.heap/1e6, " MB"))
		if u.heap > heapLimit {
			tooLarge = append(tooLarge, name)
		}
	})
	fmt.Printf("\nThe store has %d MB after the load, and its backup %d MB.\n", bytes.store/1e6, bytes.backup/1e6)
	if len(tooLarge) > 0 {
		log.Panicf("these took more than %d MB of heap: %s", heapLimit/1_000_000, strings.Join(tooLarge, "; "))
	}
}

// life is a store of generated staff, with what is known of it.
type life struct {
	inverta
	*census
	home   string
	report func(name string, u usage)
	sizes  diskSizes
}

type diskSizes struct{ store, backup int64 }

func liveThrough(people int, report func(name string, u usage)) diskSizes {
	l := &life{home: must(os.MkdirTemp(dir, "huge")), report: report}
	defer func() { check(os.RemoveAll(l.home)) }()
	l.step("Load, with generating the records", func() { l.load(people) })
	l.step("Open the store, and read one record", func() {
		l.inverta = openInverta(l.home + "/store")
		l.readBack(l.sample[:1])
	})
	l.sizes.store = must(l.store.Size())
	l.search()
	l.scan()
	l.update()
	l.backUpAndRestore()
	return l.sizes
}

func (l *life) step(name string, do func()) { l.report(name, gauge(do)) }

func expect[T comparable](what string, got, want T) {
	if got != want {
		log.Panicf("%s gives %.300s, and should give %.300s", what, fmt.Sprint(got), fmt.Sprint(want))
	}
}

func (l *life) ask(q query, want string) {
	var got string
	l.step(q.name, func() { got = drain(must(l.Query(q.sql))) })
	expect(q.sql, got, want)
}

func (l *life) load(people int) {
	store := must(adabas.Open(l.home + "/store"))
	definition := must(utilities.ReadDefinition(utilities.DefinitionSources{FDT: utilities.Input{Reader: strings.NewReader(fixtures.StaffFDT)}, Name: "STAFF"}))
	r, w := io.Pipe()
	counted := make(chan *census, 1)
	go func() {
		c, err := generate(w, people)
		counted <- c
		w.CloseWithError(err)
	}()
	result := must(utilities.Load(ctx, store, utilities.FileRef{Number: 1}, utilities.Input{Reader: r}, utilities.LoadOptions{Definition: definition}))
	check(store.Close())
	expect("the load", result.Loaded, int64(people))
	l.census = <-counted
}

// readBack reads some people by their keys, and compares them with what was generated.
func (l *life) readBack(people []fixtures.Person) {
	read := l.reader()
	for _, want := range people {
		got := read(want.ID)
		expect("the record of "+want.ID,
			spelt(got.Surname, got.Phone, got.AddressLine, got.Lang, len(got.Income), got.Income[0].Salary),
			spelt(want.Surname, want.Phone, want.AddressLines, want.Languages, len(want.Income), money(want.Income[0].Salary)))
	}
}

func (l *life) search() {
	l.step(fmt.Sprint(sampled, " whole records by key"), func() { l.readBack(l.sample) })
	var ids []any
	for _, p := range l.sample[:rareSample] {
		ids = append(ids, p.ID)
	}
	l.step("Native search, three common values and a few keys", func() {
		field := adabas.Field
		criteria := adabas.And(field("SEX").Eq("F"), adabas.Not(field("LANG").Eq("ENG")), field("STATUS").Eq("M"), field("STAFF-ID").In(ids...))
		expect("the native search", must(l.store.NewSession().Find(ctx, l.staff, criteria)).Len(), l.rareWomen)
	})
	nearby := fmt.Sprintf("SELECT COUNT(*) FROM staff WHERE sex = 'F' AND status = 'M' AND isn BETWEEN %d AND %d", firstNearby, lastNearby)
	l.ask(query{name: "Count, two common values and a few ISNs", sql: nearby}, spelt(l.nearbyWomen))
	l.ask(counting, spelt(l.managers))
	french := "SELECT COUNT(*) FROM staff s WHERE city = 'DERBY' AND " + fmt.Sprintf(speaks, "FRE")
	l.ask(query{name: "Count, MU and master descriptor", sql: french}, spelt(l.frenchSpeakers))
	l.ask(query{name: "GROUP BY a descriptor", sql: "SELECT city, COUNT(*) FROM staff GROUP BY city ORDER BY city"}, spellGroups(l.cities))
}

func (l *life) scan() {
	l.ask(filtering, spelt(l.seniors, l.seniorLeave, l.seniorPostCode))
	l.ask(summing, spellGroups(l.salaries))
	l.ask(query{name: "GROUP BY a non-descriptor", sql: "SELECT post_code, COUNT(*) FROM staff GROUP BY 1 ORDER BY 1"}, spellGroups(l.postCodes))
}

func (l *life) change(rows int, statement string, args ...any) {
	expect(statement, must(must(l.Exec(statement, args...)).RowsAffected()), int64(rows))
}

// update gives people one more day of leave with each statement, and then counts the days.
func (l *life) update() {
	const more = "UPDATE staff SET city = 'NOWHERE', leave_due = leave_due + 1 WHERE "
	l.step(fmt.Sprint(sampled, " durable updates by key"), func() {
		for _, p := range l.sample {
			l.change(1, more+"staff_id = ?", p.ID)
		}
	})
	l.step("UPDATE of all with one surname", func() { l.change(l.namesakes, more+"surname = ?", rareSurname) })
	l.step("UPDATE of neighbouring records", func() { l.change(l.bulk, more+"isn <= ?", l.bulk) })
	l.step("DELETE of neighbouring records", func() { l.change(l.bulk, "DELETE FROM staff WHERE isn > ?", l.people-l.bulk) })
	l.step("UPDATE of all records", func() { l.change(l.people-l.bulk, "UPDATE staff SET leave_due = leave_due + 1") })
	l.ask(query{name: "Sum after the changes", sql: "SELECT COUNT(*), SUM(leave_due) FROM staff"},
		spelt(l.people-l.bulk, l.keptLeave+sampled+l.keptNamesakes+l.people))
}

// backUpAndRestore deletes each store or backup before it makes the next but one, to spare the disk.
func (l *life) backUpAndRestore() {
	var original uint32
	l.step("Unload", func() { original = l.checksum() })
	backup := must(os.Create(l.home + "/backup"))
	l.step("Back up", func() {
		must(utilities.Backup(ctx, l.store, backup))
		check(backup.Sync())
	})
	l.sizes.backup = must(backup.Stat()).Size()
	l.close()
	check(os.RemoveAll(l.home + "/store"))

	must(backup.Seek(0, io.SeekStart))
	l.step("Restore", func() {
		store := must(adabas.Open(l.home + "/restored"))
		check(store.Restore(ctx, bufio.NewReader(backup)))
		check(store.Close())
	})
	check(backup.Close())
	check(os.Remove(backup.Name()))

	l.inverta = openInverta(l.home + "/restored")
	defer l.close()
	l.step("Unload the restored store, and compare", func() { expect("the checksum of the restored records", l.checksum(), original) })
	l.step("Verify it", func() { expect("verify", strings.Join(must(l.store.Verify(ctx)), "; "), "") })
}

// checksum returns that of all records with their ISNs.
func (l *life) checksum() uint32 {
	sum := crc32.NewIEEE()
	options := utilities.UnloadOptions{Options: format.Options{Format: format.Raw, Raw: format.RawOptions{UserISN: true}}}
	result := must(utilities.Unload(ctx, l.store, utilities.FileRef{Number: 1}, sum, options))
	expect("the unload", result.Records, int64(l.people-l.bulk))
	return sum.Sum32()
}
