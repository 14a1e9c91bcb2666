package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/adabas"
)

// This file compares Inverta with itself: after many updates, and with ten times the records.

func slower(name string, s []sample) {
	printRow(name, s[0].String(), s[1].String(), times(s[1].median()/s[0].median()))
}

// compareQueries times queries on two stores, whose records differ.
func compareQueries(suffix string, a, b inverta, queries ...query) {
	for _, q := range queries {
		slower(q.name+suffix, measure(q.name, q.repeats, unchecked(asking(a.DB, q.sql, nil)), unchecked(asking(b.DB, q.sql, nil))))
	}
}

func lookingUp(i inverta, among int) work {
	read := i.reader()
	return func(n int) string { read(key(n, among)); return "" }
}

func unchecked(do work) work { return func(n int) string { do(n); return "" } }

func churn() {
	raw := writeRaw(*records)
	output(loadCommand(path("fresh"), raw))
	output(loadCommand(path("churned"), raw))
	churned, random := openInverta(path("churned")), rand.New(rand.NewPCG(seed, 0))
	peak := int64(0)
	for range *records / 1000 {
		check(churned.store.Transact(ctx, func(session *adabas.Session) error {
			for range 1000 {
				model := newcomer(random.Int())
				check(session.Modify(ctx, churned.staff, adabas.ISN(1+random.IntN(*records)), func(r *adabas.Record) error {
					return r.SetFields(adabas.Fields{"CITY": model.City, "PHONE": model.Phone, "LEAVE-TAKEN": model.LeaveTaken})
				}))
			}
			return nil
		}))
		peak = max(peak, must(churned.store.Size()))
	}
	fresh := openInverta(path("fresh"))
	printHeader("Work", "Fresh", "After the updates", "Ratio")
	compareQueries(", at once", fresh, churned, filtering, summing)
	const rest = 10 * time.Second
	time.Sleep(rest)
	compareQueries(fmt.Sprint(", after ", rest), fresh, churned, filtering, summing)
	compareQueries("", fresh, churned, counting)
	slower("Whole record by key", measure("", 20_000, lookingUp(fresh, *records), lookingUp(churned, *records)))
	fresh.close()
	churned.close()
	fmt.Printf("\nSize: %.0f MB fresh, at most %d MB during the updates, %.0f MB after them.\n", megabytes(path("fresh")), peak/1e6, megabytes(path("churned")))
}

// peakHeap runs a load, and returns the largest heap in MB at the end of a garbage collection's marking.
func peakHeap(store, raw string) (peak int) {
	cmd := loadCommand(store, raw)
	cmd.Env = append(os.Environ(), "GODEBUG=gctrace=1")
	for _, match := range regexp.MustCompile(`->(\d+)->\d+ MB`).FindAllStringSubmatch(output(cmd), -1) {
		peak = max(peak, must(strconv.Atoi(match[1])))
	}
	return peak
}

func scale() {
	sizes := []int{*records, 10 * *records}
	var loads []sample
	var peaks []string
	var stores []inverta
	for _, n := range sizes {
		raw, store := writeRaw(n), path(fmt.Sprint("scale", n))
		loads = append(loads, sample{seconds(func() { peaks = append(peaks, fmt.Sprint(peakHeap(store, raw), " MB")) })})
	}
	for _, n := range sizes {
		opened := openInverta(path(fmt.Sprint("scale", n)))
		defer opened.close()
		stores = append(stores, opened)
	}
	small, large := stores[0], stores[1]
	printHeader("Work", fmt.Sprint(sizes[0], " records"), fmt.Sprint(sizes[1], " records"), "Ratio")
	slower("Load, one run", loads)
	printRow("Peak heap of the load", peaks[0], peaks[1], "")
	compareQueries("", small, large, filtering, summing)
	slower("Whole record by key", measure("", 5000, lookingUp(small, sizes[0]), lookingUp(large, sizes[1])))
	slower("Durable update", measure("", 500, updating(small.DB, sizes[0]), updating(large.DB, sizes[1])))

	var counted string
	took := seconds(func() {
		counted = asking(large.DB, "SELECT COUNT(*) FROM (SELECT staff_id, phone, MAX(surname) FROM staff GROUP BY 1, 2 ORDER BY 2, 3 OFFSET 1) g", nil)(0)
	})
	if strings.TrimSpace(counted) != fmt.Sprint(sizes[1]-1) {
		panic("the grouping has lost rows: " + counted)
	}
	fmt.Printf("\nGrouping and sorting %d different keys within the default work_mem of 256 MB: %.1f s.\n", sizes[1], took)
}
