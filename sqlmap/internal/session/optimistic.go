package session

import (
	"cmp"
	"crypto/sha256"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// An optimistic lock holds nothing. It is a digest of the record, which must be the same when the transaction changes that.

// recordID names a record that has an optimistic lock.
type recordID struct {
	file uint64
	isn  isn.ISN
}

type digests map[recordID][sha256.Size]byte

// lockOptimistically notes a record as it is. A lock that is kept from the last transaction goes on as it was.
func lockOptimistically(x *execution, tx *nucleus.Tx, tree *syntax.Locking, file *nucleus.File, id isn.ISN) (err error) {
	if tx.Holds(file, id) {
		return nil
	}
	if tree.NoWait { // it collides with an exclusive lock, as a shared one does
		if _, err := tx.HoldAs(x.ctx, file, id, hold.Shared); err != nil {
			return err
		}
		tx.Release(file, id)
	}
	digest, known := x.conn.lastOptimistic[recordID{file.ID, id}]
	if !known || !tree.Kept {
		if digest, err = committedDigest(x, file, id); err != nil {
			return err
		}
	}
	if x.conn.work.optimistic == nil {
		x.conn.work.optimistic = make(digests)
	}
	x.conn.work.optimistic[recordID{file.ID, id}] = digest
	return nil
}

// lockCursorOptimistically takes the locks, if any, of the query that x is about to run for a cursor.
func lockCursorOptimistically(x, query *execution) error {
	q, is := query.statement.Statement.(*syntax.Query)
	if !is || q.Lock.Mode != syntax.Optimistic {
		return nil
	}
	if _, err := describeStatement(x.session, query.statement); err != nil {
		return err
	}
	if _, plain := q.Body.(*syntax.Select); !plain || query.statement.compiled.bound.(*logical.Query).Current == nil {
		x.warn(sqlerr.Warning, "an optimistic lock has no effect on rows that are not those of one table")
		return nil
	}
	return query.runPart(q.OptimisticLock())
}

// committedDigest returns the digest of a record's latest committed version, which is zero if there is none.
func committedDigest(x *execution, file *nucleus.File, id isn.ISN) (digest [sha256.Size]byte, err error) {
	view, err := x.session.store.View()
	if err != nil {
		return digest, err
	}
	defer view.Close()
	reader, err := view.Reader(file)
	if err != nil {
		return digest, err
	}
	record, found, err := reader.ReadFields(id, nil)
	if found {
		digest = sha256.Sum256(record)
	}
	return digest, err
}

// checkOptimistic fails if another transaction has changed a record between its
// optimistic lock and the hold that this one now has. Either way the lock is used up.
func checkOptimistic(x *execution, tx *nucleus.Tx, file *nucleus.File) (err error) {
	for id, seen := range x.conn.work.optimistic {
		if id.file != file.ID || tx.HoldMode(file, id.isn) != hold.Exclusive {
			continue
		}
		delete(x.conn.work.optimistic, id)
		if now, failed := committedDigest(x, file, id.isn); failed != nil || now != seen {
			err = cmp.Or[error](failed, sqlerr.New(sqlerr.ObjectInUse, "another transaction has changed a row since its optimistic lock").WithHint("read it again"))
		}
	}
	return err
}
