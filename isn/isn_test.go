package isn

import (
	"errors"
	"slices"
	"testing"
)

func want(t *testing.T, s *Set, isns ...ISN) {
	t.Helper()
	backward := slices.Collect(s.Backward())
	slices.Reverse(backward)
	for _, got := range [][]ISN{slices.Collect(s.All()), s.AppendTo([]ISN{0})[1:], backward} {
		if !slices.Equal(got, isns) || s.Len() != len(isns) {
			t.Errorf("the set lists %v and counts %d, want %v", got, s.Len(), isns)
		}
	}
}

func TestSetAlgebra(t *testing.T) {
	a, b := NewSet(Max, 1, 70000, 2), NewSet(2, 3, Max)
	want(t, Union(a, b), 1, 2, 3, 70000, Max)
	want(t, Intersection(a, b), 2, Max)
	want(t, Difference(a, b), 1, 70000)
	want(t, Union())

	c := Union(a)
	c.AndNot(b)
	c.Or(NewSet(3))
	c.AddRange(5, 8)
	c.RemoveRange(6, 7)
	want(t, c, 1, 3, 5, 8, 70000)
	c.And(b)
	want(t, c, 3)
	want(t, a, 1, 2, 70000, Max)

	got := []ISN{a.Min(), a.Max(), a.After(2), a.After(Max), a.After(Max + 1), new(Set).Min(), ISN(a.Rank(70000)), ISN(a.IntersectionLen(b))}
	if !slices.Equal(got, []ISN{1, Max, 70000, 0, 0, 0, 3, 2}) {
		t.Errorf("got %v", got)
	}
}

func TestSetBytes(t *testing.T) {
	data, err := NewSet(1, 5, 9).MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	view, err := ViewSet(data)
	if err != nil {
		t.Fatal(err)
	}
	view.Remove(1)
	want(t, view, 5, 9)
	var s Set
	if err := s.UnmarshalBinary(data); err != nil {
		t.Fatal(err)
	}
	want(t, &s, 1, 5, 9)
	if s.UnmarshalBinary(data[:len(data)-1]) == nil {
		t.Error("a cut-off set was accepted")
	}
}

func drain(a *Allocator) (isns []ISN) {
	for {
		n, err := a.Next()
		if errors.Is(err, ErrExhausted) {
			return isns
		}
		isns = append(isns, n)
	}
}

func TestAllocator(t *testing.T) {
	for reuse, want := range map[bool][]ISN{false: {7, 8}, true: {2, 4, 5, 7, 8}} {
		a := NewAllocator(3, 8, reuse)
		a.FreeSet(NewSet(1, 2, 8))
		if !a.Claim(6) || !a.Claim(1) || a.Claim(0) || a.Claim(9) {
			t.Error("Claim ignores the limits")
		}
		if got := drain(a); !slices.Equal(got, want) || a.Top() != 8 {
			t.Errorf("reuse %v: got %v up to %d, want %v", reuse, got, a.Top(), want)
		}
	}
	a := NewAllocator(Max-1, 0, true)
	a.Free(5)
	if got := drain(a); !slices.Equal(got, []ISN{5, Max}) {
		t.Errorf("at the end of the numbers: %v", got)
	}
}

func TestAfterInEveryKindOfChunk(t *testing.T) {
	s := NewSet(3, 64, 65535, 65536, 9<<16)
	s.AddRange(2<<16+10, 2<<16+99)
	s.AddRange(2<<16+200, 3<<16+5)
	for n := ISN(4<<16 + 70); n < 5<<16-70; n += 3 {
		s.Add(n)
	}
	all := s.AppendTo(nil)
	for n := range ISN(10 << 16) {
		var want ISN
		if at, _ := slices.BinarySearch(all, n+1); at < len(all) {
			want = all[at]
		}
		if got := s.After(n); got != want {
			t.Fatalf("After(%d) = %d, want %d", n, got, want)
		}
	}
}
