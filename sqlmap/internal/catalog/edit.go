package catalog

import (
	"context"
	"errors"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// Edit changes the catalog inside a transaction, which commits or undoes the
// changes with its others. It checks no rule: that is for the statements.
type Edit struct {
	cache  *Cache
	tx     *nucleus.Tx
	file   *nucleus.File
	header header
	// current is the catalog last read; written has the records changed since
	// the edit began, with ISN 0 for those removed.
	current *Catalog
	written map[ID]isn.ISN
}

// Edit waits until no other transaction is changing the catalog, and keeps them
// out until tx ends. The transaction must read committed data, not one snapshot.
func (c *Cache) Edit(ctx context.Context, tx *nucleus.Tx) (*Edit, error) {
	e := &Edit{cache: c, tx: tx, written: make(map[ID]isn.ISN)}
	if err := e.openFile(ctx); err != nil {
		return nil, err
	}
	record, err := tx.Hold(ctx, e.file, headerISN)
	if err != nil {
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
	_, err = e.Catalog()
	return e, err
}

// openFile finds the system file, or defines it.
func (e *Edit) openFile(ctx context.Context) error {
	if err := e.findFile(); !errors.Is(err, nucleus.InvalidFile) {
		return err
	}
	definition, err := systemFileDefinition()
	if err != nil {
		return err
	}
	if e.file, err = e.tx.Define(ctx, definition); errors.Is(err, nucleus.InvalidFile) {
		return e.findFile() // another transaction has defined it meanwhile
	} else if err != nil {
		return err
	}
	record, err := encode(e.file, &header{Format: formatVersion, NextID: firstStoredID})
	if err != nil {
		return err
	}
	return e.tx.StoreAt(ctx, e.file, headerISN, record)
}

func (e *Edit) findFile() error {
	view, err := e.tx.View()
	if err != nil {
		return err
	}
	defer view.Close()
	e.file, err = view.File(nucleus.SystemDatabase, systemFileNumber)
	return err
}

// Abandon lets others change the catalog again, once the edit's changes have been rolled back.
func (e *Edit) Abandon() { e.tx.Release(e.file, headerISN) }

// Catalog returns the catalog with all that the transaction has changed so far.
func (e *Edit) Catalog() (*Catalog, error) {
	view, err := e.tx.View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	if e.current == nil || e.current.version != view.SchemaVersion() {
		current, err := e.cache.Catalog(view)
		if err != nil {
			return nil, err
		}
		e.current = current
	}
	return e.current, nil
}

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
			for _, x := range t.Indexes {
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
	return e.current.records[id]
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
