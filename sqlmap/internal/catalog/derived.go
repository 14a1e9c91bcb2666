package catalog

import "sync"

// Derived returns what build makes of a catalog, which it calls once for all
// connections. So build sees no names that are local to one. Each T has one build.
func Derived[T any](c *Catalog, build func(*Catalog) *T) *T {
	key := (*T)(nil)
	kept, found := c.derived.Load(key)
	if !found {
		shared := c.With(&Local{})
		kept, _ = c.derived.LoadOrStore(key, sync.OnceValue(func() *T { return build(shared) }))
	}
	return kept.(func() *T)()
}
