package main

import (
	"fmt"
	"log"
	"runtime"
	"slices"
	"strings"
	"time"
)

// work does something once. Its number lets it vary, and its result is compared
// with that of the peers.
type work func(n int) string

// sample has the seconds that some work took in each run, in order.
type sample []float64

func (s sample) median() float64 { return s[len(s)/2] }

// String gives the median, and half the range as a share of it.
func (s sample) String() string {
	if s == nil {
		return ""
	}
	return fmt.Sprintf("%s ±%.0f%%", duration(s.median()), 50*(s[len(s)-1]-s[0])/s.median())
}

// duration gives some seconds to three digits, or else whole.
func duration(value float64) string {
	if value >= 100 {
		return fmt.Sprintf("%.0f s", value)
	}
	unit := "s"
	for _, smaller := range []string{"ms", "µs"} {
		if value < 1 {
			value, unit = value*1000, smaller
		}
	}
	return fmt.Sprintf("%.3g %s", value, unit)
}

// measure times the same work on several systems, which take turns. A first run
// is not timed: it warms the caches, and its results must agree.
func measure(name string, repeats int, systems ...work) []sample {
	var results []string
	for _, do := range systems {
		var all strings.Builder
		for n := range repeats {
			all.WriteString(do(n))
		}
		results = append(results, all.String())
		if results[0] != all.String() {
			log.Panicf("%s: the results differ:\n%.300s\n%.300s", name, results[0], &all)
		}
	}
	samples := make([]sample, len(systems))
	for round := range *runs {
		for i, do := range systems {
			runtime.GC()
			samples[i] = append(samples[i], seconds(func() {
				for n := range repeats {
					do((round+1)*repeats + n)
				}
			})/float64(repeats))
			slices.Sort(samples[i])
		}
	}
	return samples
}

func seconds(do func()) float64 {
	start := time.Now()
	do()
	return time.Since(start).Seconds()
}

func printHeader(columns ...string) {
	fmt.Println()
	printRow(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

func printRow(cells ...string) { fmt.Println("|", strings.Join(cells, " | "), "|") }

func times(ratio float64) string { return fmt.Sprintf("%.3gx", ratio) }
