package catalog

import (
	"context"
	"errors"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Edit changes the catalog inside a transaction, which commits or undoes the
// changes with its others. It checks no rule: that is for the statements.
type Edit struct {
	tx     *nucleus.Tx
	file   *nucleus.File
	header header
	// found is the catalog as the edit found it; written has the records changed
	// since, with ISN 0 for those removed.
	found   *Catalog
	written map[ID]isn.ISN
}

// Edit waits until no other transaction is changing the catalog, and keeps them
// out until tx ends. A transaction that reads one snapshot is backed out if the
// catalog has changed since that was taken.
func (c *Cache) Edit(ctx context.Context, tx *nucleus.Tx) (*Edit, error) {
	e := &Edit{tx: tx, written: make(map[ID]isn.ISN)}
	if err := e.openFile(ctx); err != nil {
		return nil, explainWait(err)
	}
	record, err := tx.Hold(ctx, e.file, headerISN)
	if err != nil {
		return nil, explainWait(err)
	}
	if err := tx.RequireLatestSchema(); err != nil {
		return nil, err
	}
	object, err := decodeRecord(e.file, headerISN, record)
	if err != nil {
		return nil, err
	}
	h, ok := object.(*header)
	if !ok {
		return nil, damaged(headerISN, errors.New("it is not the header"))
	}
	e.header = *h
	e.found, err = c.Of(tx)
	return e, err
}

// explainWait restates a failure to get the hold on the catalog.
func explainWait(err error) error {
	if !errors.Is(err, nucleus.RecordHeld) {
		return err
	}
	busy := *sqlerr.From(err)
	busy.Message = "another transaction has definitions that it has not committed"
	return busy.WithHint("one transaction at a time changes the catalog; wait for its end, or raise lock_timeout")
}

// openFile finds the system file, or defines it.
func (e *Edit) openFile(ctx context.Context) (err error) {
	if e.file, err = systemFile(e.tx); !errors.Is(err, nucleus.InvalidFile) {
		return err
	}
	definition, err := systemFileDefinition()
	if err != nil {
		return err
	}
	e.file, err = e.tx.Define(ctx, definition)
	if errors.Is(err, nucleus.InvalidFile) { // another transaction has defined it meanwhile
		e.file, err = systemFile(e.tx)
		return err
	}
	if err != nil {
		return err
	}
	record, err := encode(e.file, &header{Format: formatVersion, NextID: firstStoredID})
	if err != nil {
		return err
	}
	return e.tx.StoreAt(ctx, e.file, headerISN, record)
}

func systemFile(tx *nucleus.Tx) (*nucleus.File, error) {
	view, err := tx.LatestView()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	return view.File(nucleus.SystemDatabase, systemFileNumber)
}

// Release lets others change the catalog again, unless the transaction has
// changes to it that have not been rolled back.
func Release(tx *nucleus.Tx) {
	tx.ReleaseIdentities()
	if file, err := systemFile(tx); err == nil && !tx.HasChangesTo(file) {
		tx.Release(file, headerISN)
	}
}

// KeepsOthersOut reports whether a transaction that has begun an [Edit] still
// makes others wait with theirs.
func KeepsOthersOut(tx *nucleus.Tx) bool {
	file, err := systemFile(tx)
	// One that has defined the system file and undone that may still hold its number.
	return errors.Is(err, nucleus.InvalidFile) || err == nil && tx.Holds(file, headerISN)
}

// Found returns the catalog as it was when the edit began.
func (e *Edit) Found() *Catalog { return e.found }

// Put stores an object, replacing the one with its ID. It first gives IDs to
// the object and its parts where they have none, so it must not be shared yet.
func (e *Edit) Put(ctx context.Context, o Object) error {
	if err := e.assignIDs(ctx, o); err != nil {
		return err
	}
	record, err := encode(e.file, o)
	if err != nil {
		return err
	}
	_, id := o.identity()
	if at := e.recordOf(*id); at != 0 {
		return e.tx.Update(ctx, e.file, at, record)
	}
	e.written[*id], err = e.tx.Store(ctx, e.file, record)
	return err
}

func (e *Edit) assignIDs(ctx context.Context, o Object) error {
	before := e.header.NextID
	assign := func(id *ID) {
		if *id == 0 {
			*id = e.header.NextID
			e.header.NextID++
		}
	}
	_, id := o.identity()
	assign(id)
	if cluster, ok := o.(*Cluster); ok {
		for _, t := range cluster.Tables {
			assign(&t.ID)
			for _, x := range t.AllIndexes() {
				assign(&x.ID)
			}
			for _, k := range t.Constraints {
				assign(&k.ID)
			}
		}
	}
	if e.header.NextID == before {
		return nil
	}
	e.header.Format = formatVersion
	record, err := encode(e.file, &e.header)
	if err != nil {
		return err
	}
	return e.tx.Update(ctx, e.file, headerISN, record)
}

func (e *Edit) recordOf(id ID) isn.ISN {
	if at, ok := e.written[id]; ok {
		return at
	}
	return e.found.records[id]
}

// Remove deletes an object, if it is stored.
func (e *Edit) Remove(ctx context.Context, o Object) error {
	_, id := o.identity()
	at := e.recordOf(*id)
	if at == 0 {
		return nil
	}
	e.written[*id] = 0
	return e.tx.Delete(ctx, e.file, at)
}

// SetGrants replaces the grants on the relation with the given ID.
func (e *Edit) SetGrants(ctx context.Context, relation ID, grants []Grant) error {
	list := &grantList{ID: grantListID(relation), Relation: relation, Grants: grants}
	if len(grants) == 0 {
		return e.Remove(ctx, list)
	}
	return e.Put(ctx, list)
}

// grantListID returns the ID of the list of grants on a relation, which no
// other object has.
func grantListID(relation ID) ID { return ^relation }
