package main

import (
	"runtime"
	"runtime/metrics"
	"syscall"
	"time"
)

// usage is what some work took in this process, background work included.
type usage struct {
	seconds, processor float64
	heap               uint64 // the most bytes at one time, also those that await collection
}

func gauge(do func()) usage {
	runtime.GC()
	stop, peak := make(chan struct{}), make(chan uint64)
	go func() { peak <- watchHeap(stop) }()
	before := processorSeconds()
	took := seconds(do)
	processor := processorSeconds() - before
	close(stop)
	return usage{took, processor, <-peak}
}

func processorSeconds() float64 {
	var used syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &used))
	return time.Duration(used.Utime.Nano() + used.Stime.Nano()).Seconds()
}

// watchHeap returns the largest heap that it has seen before it was stopped.
func watchHeap(stop <-chan struct{}) (peak uint64) {
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	ticker := time.NewTicker(10 * time.Millisecond)
	defer ticker.Stop()
	for stopped := false; !stopped; {
		select {
		case <-stop:
			stopped = true
		case <-ticker.C:
		}
		metrics.Read(heap)
		peak = max(peak, heap[0].Value.Uint64())
	}
	return peak
}
