package pgcatalog

import (
	"fmt"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// statisticsTables lists the tables and indexes. Of their counts only that of rows is kept here.
func statisticsTables() map[string]filler {
	stored := where((*asker).classes, func(k *class) bool { return k.table != nil && !k.isIndex() })
	tables := ofEach(stored, readers[*class]{"relid": classOID, "schemaname": schemaName, "relname": className})
	counted := ofEach(stored, readers[*class]{
		"relid": classOID, "schemaname": schemaName, "relname": className,
		"n_dead_tup": always[*class](number(0)),
		"n_live_tup": func(a *asker, k *class) types.Value {
			if rows, known := a.count(k); known {
				return number(rows)
			}
			return types.Null
		},
	})
	indexes := ofEach((*asker).indexes, readers[*class]{
		"relid":      func(_ *asker, k *class) types.Value { return number(k.of.oid) },
		"relname":    func(_ *asker, k *class) types.Value { return text(k.of.Name) },
		"indexrelid": classOID, "schemaname": schemaName, "indexrelname": className,
	})
	return map[string]filler{
		"pg_stat_user_tables": counted, "pg_stat_all_tables": counted, "pg_statio_user_tables": tables, "pg_statio_all_tables": tables,
		"pg_stat_user_indexes": indexes, "pg_stat_all_indexes": indexes, "pg_statio_user_indexes": indexes, "pg_statio_all_indexes": indexes,
	}
}

// footprint is the bytes of a table or an index, before the store compresses them.
// The records of a file count for its master table.
type footprint struct{ own, large, indexes int64 }

// measure reads the whole file, so a call remembers the last one.
func (c *call) measure(k *class) (f footprint, known bool) {
	if k.table == nil {
		return f, true
	}
	reader, readable := c.reader(k)
	if !readable {
		return f, false
	}
	if c.memory.file != k.table.File {
		var err error
		if c.memory.sizes, err = reader.Sizes(c.Context); err != nil {
			c.fail(err)
			return f, false
		}
		c.memory.file = k.table.File
	}
	sizes := c.memory.sizes
	listBytes := func(x *class) int64 {
		for _, list := range sizes.Lists {
			if x.index.Descriptor != nil && list.Descriptor.Name == x.index.Descriptor.Name {
				return list.Bytes
			}
		}
		return 0
	}
	switch {
	case k.isIndex():
		f.own = listBytes(k)
	case k.table.Level == 0:
		f.own, f.large = sizes.RecordBytes, sizes.LargeValueBytes
	}
	for _, x := range k.indexes {
		f.indexes += listBytes(x)
	}
	return f, true
}

func sizeFunctions() library {
	size := func(params string, sum func(footprint) int64) []signature {
		return ofClass(params, types.BigIntType, func(c *call, k *class) types.Value {
			if f, known := c.measure(k); known {
				return number(sum(f))
			}
			return types.Null
		})
	}
	ofStore := define("o", types.BigIntType, func(c *call) types.Value {
		if c.Observer == nil || c.User != catalog.DBA {
			return types.Null
		}
		bytes, err := c.Observer.StoreSize()
		c.fail(err)
		return number(bytes)
	})
	return library{
		"pg_relation_size":       size("oT", func(f footprint) int64 { return f.own }),
		"pg_table_size":          size("o", func(f footprint) int64 { return f.own + f.large }),
		"pg_indexes_size":        size("o", func(f footprint) int64 { return f.indexes }),
		"pg_total_relation_size": size("o", func(f footprint) int64 { return f.own + f.large + f.indexes }),
		"pg_database_size":       ofStore,
		"pg_tablespace_size":     ofStore,
		"pg_size_pretty":         define("f", types.TextType, func(c *call) types.Value { return text(prettySize(int64(c.args[0].Float()))) }),
	}
}

// prettySize takes the first unit in which the size is below 10240.
func prettySize(bytes int64) string {
	const limit = 10240
	if bytes > -limit && bytes < limit {
		return fmt.Sprintf("%d bytes", bytes)
	}
	units, halves := []string{"kB", "MB", "GB", "TB", "PB"}, bytes/512
	for len(units) > 1 && max(halves, -halves) >= 2*limit-1 {
		units, halves = units[1:], halves/1024
	}
	return fmt.Sprintf("%d %s", halves/2+halves%2, units[0])
}
