package main

import (
	"fmt"
	"log"
	"net"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/internal/pgtest"
)

func freeAddress() string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer func() { check(listener.Close()) }()
	return listener.Addr().String()
}

// serve starts a server on a store, and returns its URL and the function that stops it.
func serve(store string, flags ...string) (url string, stop func()) {
	address := freeAddress()
	cmd := exec.Command(path("inverta"), append([]string{"serve", "--db", store, "--listen", address, "--trust"}, flags...)...)
	check(cmd.Start())
	for tries := 0; ; tries++ {
		conn, err := net.Dial("tcp", address)
		if err == nil || tries > 200 {
			check(must(conn, err).Close())
			break
		}
		time.Sleep(50 * time.Millisecond)
	}
	return "postgres://dba@" + address + "/inverta", func() {
		check(cmd.Process.Signal(os.Interrupt))
		check(cmd.Wait())
	}
}

// cleanups stands in for a test.
type cleanups []func()

func (*cleanups) Helper()                           {}
func (*cleanups) Fatal(args ...any)                 { log.Panic(args...) }
func (*cleanups) Fatalf(format string, args ...any) { log.Panicf(format, args...) }
func (*cleanups) Skipf(format string, args ...any)  { log.Panicf(format, args...) }
func (c *cleanups) Cleanup(do func())               { *c = append(*c, do) }

func (c *cleanups) run() {
	for _, do := range slices.Backward(*c) {
		do()
	}
}

// pgbench runs PostgreSQL with its defaults, beside Inverta on Badger and on that PostgreSQL.
func pgbench() {
	t := new(cleanups)
	defer t.run()
	postgres := pgtest.StartSynced(t)
	check(os.RemoveAll(path("served")))
	onBadger, stop := serve(path("served"))
	defer stop()
	onPostgres, stop := serve(postgres.Database(t))
	defer stop()
	urls := []string{onBadger, postgres.Database(t), onPostgres}
	for _, url := range urls {
		run("pgbench", "-i", "-s", "10", url)
	}
	printHeader("pgbench, 16 clients, scale 10", "Inverta", "PostgreSQL", "Ratio", "Inverta with its store in PostgreSQL")
	for _, w := range []struct{ name, flags string }{
		{"Select only, simple", "-S"}, {"Select only, prepared", "-S -M prepared"}, {"Default, simple", ""}, {"Default, prepared", "-M prepared"},
	} {
		rates := make([]sample, len(urls))
		for range *runs {
			for i, url := range urls {
				report := run("pgbench", append(strings.Fields("-n -c 16 -j 2 -T 3 "+w.flags), url)...)
				rates[i] = append(rates[i], must(strconv.ParseFloat(regexp.MustCompile(`tps = (\S+)`).FindStringSubmatch(report)[1], 64)))
				slices.Sort(rates[i])
			}
		}
		show := func(s sample) string {
			return fmt.Sprintf("%.0f/s ±%.0f%%", s.median(), 50*(s[len(s)-1]-s[0])/s.median())
		}
		ratio := rates[0].median() / rates[1].median()
		printRow(w.name, show(rates[0]), show(rates[1]), times(ratio), show(rates[2]))
	}
}
