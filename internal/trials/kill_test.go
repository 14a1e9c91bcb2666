package trials

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
)

const killRecords = 20_000

// TestMain makes the test binary the process that is killed, if it is given a store.
func TestMain(m *testing.M) {
	dir, task := os.Getenv("TRIAL_STORE"), os.Getenv("TRIAL_TASK")
	if dir == "" {
		os.Exit(m.Run())
	}
	fmt.Println("opening")
	store := must(adabas.Open(dir))
	if task == "logged" {
		os.Exit(runLoggedScript(store))
	}
	if task == "idle" {
		time.Sleep(time.Hour)
	}
	if base, writing := strings.CutPrefix(task, "write "); writing {
		for writer := range 8 {
			go func() {
				for n := 0; ; n++ {
					key := fmt.Sprint(base, "-", writer, "-", n)
					must(runSQL(store, "INSERT INTO pairs VALUES ('"+key+"', 1), ('"+key+"', 2)"))
					fmt.Println(key)
				}
			}()
		}
		time.Sleep(time.Hour)
	}
	for steps, at := workload(killRecords), must(strconv.Atoi(task)); ; at++ {
		must(0, steps[at%len(steps)].run(store))
		fmt.Println("done")
	}
}

// killAfter runs a task in a process of its own, and returns the lines that it printed.
func killAfter(t *testing.T, delay time.Duration, dir, task string) (lines []string) {
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), "TRIAL_STORE="+dir, "TRIAL_TASK="+task)
	var complaints strings.Builder
	cmd.Stderr = &complaints
	output := bufio.NewScanner(must(cmd.StdoutPipe()))
	check(t, cmd.Start())
	output.Scan()
	time.AfterFunc(delay, func() { _ = cmd.Process.Kill() })
	for output.Scan() {
		lines = append(lines, output.Text())
	}
	if _ = cmd.Wait(); complaints.Len() > 0 {
		t.Fatal(complaints.String())
	}
	return lines
}

func TestKillDuringEveryKindOfChange(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	steps, random, dir := workload(killRecords), rand.New(rand.NewPCG(1, 1)), t.TempDir()
	states, patience := statesOf(t, steps), 100*time.Millisecond
	at, kills := 0, map[string]int{}
	for range scaled(0, 20, 500) {
		done := len(killAfter(t, time.Duration(random.Int64N(int64(patience))), dir, fmt.Sprint(at)))
		if patience = patience * 3 / 2; done > 0 { // so that each step is cut short a few times, and then gets through
			patience = 100 * time.Millisecond
		}
		at = (at + done) % len(steps)
		kills[steps[at].kind]++
		if random.IntN(3) == 0 { // the recovery itself
			killAfter(t, time.Duration(random.Int64N(int64(20*time.Millisecond))), dir, "idle")
			kills["recovery"]++
		}
		store, err := adabas.Open(dir)
		check(t, err)
		if got, next := digest(t, store), (at+1)%len(steps); got == states[next] {
			at = next
		} else if got != states[at] {
			t.Fatalf("killed in step %d (%s), the store is neither as before nor as after", at, steps[at].kind)
		}
		check(t, store.Close())
	}
	t.Log(kills)
}

func TestKillDuringGroupCommits(t *testing.T) {
	dir, random, acknowledged := t.TempDir(), rand.New(rand.NewPCG(2, 2)), 0
	rounds := scaled(1, 5, 1500)
	for round := 0; round < rounds || acknowledged == 0; round++ {
		if round%20 == 19 {
			check(t, os.RemoveAll(dir)) // or checking it would take ever longer
		}
		store := must(adabas.Open(dir))
		must(runSQL(store, "CREATE TABLE IF NOT EXISTS pairs (k VARCHAR(20), half INTEGER, PRIMARY KEY (k, half))"))
		check(t, store.Close())
		keys := killAfter(t, time.Duration(50+random.IntN(200))*time.Millisecond, dir, fmt.Sprint("write ", round))
		store = must(adabas.Open(dir))
		s := newSession(t, store)
		for _, key := range keys {
			if s.do("SELECT COUNT(*) FROM pairs WHERE k = ?", key) != "2" {
				t.Fatalf("the acknowledged commit %s is lost", key)
			}
		}
		if halves := s.do("SELECT k FROM pairs GROUP BY k HAVING COUNT(*) <> 2"); halves != "" {
			t.Fatalf("half done: %s", halves)
		}
		acknowledged += len(keys)
		s.Close()
		digest(t, store)
		check(t, store.Close())
	}
	t.Log(acknowledged, "acknowledged commits")
}
