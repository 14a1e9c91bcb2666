// Command gormcheck uses a database through GORM, and reports every step that fails.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"time"

	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"
)

type Port struct {
	gorm.Model
	Name   string  `gorm:"size:20;not null;unique;comment:As on the chart"`
	Depth  int16   `gorm:"default:5;check:depth > 0"`
	Visits []Visit `gorm:"constraint:OnDelete:CASCADE"`
	Flags  []Flag  `gorm:"many2many:port_flags"`
}

type Flag struct {
	Code string `gorm:"primaryKey;type:char(2)"`
}

type Visit struct {
	ID      string    `gorm:"type:uuid;default:gen_random_uuid()"`
	PortID  uint      `gorm:"uniqueIndex:one_visit"`
	At      time.Time `gorm:"uniqueIndex:one_visit,sort:desc"`
	Stay    time.Duration
	Wait    string         `gorm:"type:interval"`
	Cargo   map[string]int `gorm:"type:jsonb;serializer:json"`
	Berths  string         `gorm:"type:integer[]"`
	State   string         `gorm:"type:visit_state;default:'due'"`
	Fee     float64        `gorm:"type:numeric(9,2)"`
	Draught float64
	Paid    bool   `gorm:"default:false"`
	Note    string `gorm:"default:none"`
	Seal    []byte
}

// laterPort is Port as a later version of the program has it.
type laterPort struct {
	ID      uint
	Name    string `gorm:"size:60;not null;unique;comment:As on the chart"`
	Depth   int64  `gorm:"default:6"`
	Country string `gorm:"index;not null;default:'DE'"`
}

type Staff struct {
	ISN    int `gorm:"primaryKey;column:isn"`
	Birth  time.Time
	Badge  *string  `gorm:"type:uuid;index"`
	Income []Income `gorm:"foreignKey:ISN"`
}

type Income struct {
	ISN         int `gorm:"primaryKey;column:isn"`
	IncomeSeqno int `gorm:"primaryKey"`
	Salary      float64
}

func (laterPort) TableName() string { return "ports" }
func (Staff) TableName() string     { return "dba.staff" }
func (Income) TableName() string    { return "dba.staff_income" }

var (
	failed bool
	noon   = time.Date(2025, 3, 1, 12, 0, 0, 5000, time.UTC)
)

func main() {
	log.SetFlags(log.Lshortfile)
	db, err := gorm.Open(postgres.Open(os.Getenv("DATABASE_URL")), &gorm.Config{TranslateError: true, Logger: logger.Default.LogMode(logger.Error)})
	if err != nil {
		log.Fatal(err)
	}
	phases := map[string][]func(*gorm.DB){
		"migrate": {create, write, read, list, alter},
		"use":     {read, list, useAdabasFile},
	}
	for _, step := range phases[os.Args[1]] {
		step(db)
	}
	if failed {
		os.Exit(1)
	}
	fmt.Println("all steps passed")
}

func check(err error) {
	if err != nil {
		failed = true
		_ = log.Output(2, "FAILED: "+err.Error())
	}
}

// expect compares values as they print.
func expect(want string, values ...any) {
	if got := strings.TrimSpace(fmt.Sprintln(values...)); got != want {
		failed = true
		_ = log.Output(2, fmt.Sprintf("FAILED: got %s, want %s", got, want))
	}
}

func create(db *gorm.DB) {
	check(db.Exec("CREATE TYPE visit_state AS ENUM ('due', 'gone')").Error)
	check(db.AutoMigrate(&Port{}, &Visit{}))
	check(db.Migrator().DropTable(&Port{}, &Visit{}, "port_flags"))
	check(db.AutoMigrate(&Port{}, &Visit{}))
}

func write(db *gorm.DB) {
	visit := Visit{At: noon, Stay: time.Hour, Wait: "2 days", Cargo: map[string]int{"tea": 12}, Berths: "{3,1}", Fee: 12.5, Draught: 7.25, Seal: []byte{0, 255}}
	check(db.Create(&[]Port{{Name: "Kiel", Visits: []Visit{visit}, Flags: []Flag{{"DE"}}}, {Name: "Oslo"}}).Error)
	upsert := clause.OnConflict{Columns: []clause.Column{{Name: "name"}}, DoUpdates: clause.AssignmentColumns([]string{"depth"})}
	check(db.Clauses(upsert).Create(&Port{Name: "Kiel", Depth: 12}).Error)
	check(db.Transaction(func(tx *gorm.DB) error {
		err := tx.Transaction(func(tx *gorm.DB) error { return tx.Create(&Port{Name: "Kiel"}).Error })
		expect("true", errors.Is(err, gorm.ErrDuplicatedKey))
		return tx.Where("name IN ?", []string{"Oslo", "Riga"}).Delete(&Port{}).Error
	}))
}

func read(db *gorm.DB) {
	var ports []Port
	check(db.Preload(clause.Associations).Limit(5).Find(&ports).Error)
	expect("1", len(ports))
	for _, port := range ports {
		expect("Kiel 12 [{DE}] 1", port.Name, port.Depth, port.Flags, len(port.Visits))
	}
	var v Visit
	check(db.Where("at = ? AND cargo ->> ? = ? AND ? = ANY(berths)", noon, "tea", "12", 3).First(&v).Error)
	expect("36 true 1h0m0s 2 days map[tea:12] {3,1} due 12.5 7.25 none [0 255]",
		len(v.ID), v.At.Equal(noon), v.Stay, v.Wait, v.Cargo, v.Berths, v.State, v.Fee, v.Draught, v.Note, v.Seal)
}

func list(db *gorm.DB) {
	m := db.Migrator()
	expect("true true true true", m.HasTable("public.ports"), m.HasColumn("public.ports", "depth"),
		m.HasIndex("public.visits", "one_visit"), m.HasConstraint("public.ports", "chk_ports_depth"))
	expect("id:uuid:key port_id:int8 at:timestamptz stay:int8 wait:interval cargo:jsonb berths:integer[] state:visit_state fee:numeric "+
		"draught:numeric paid:bool note:text seal:bytea", columns(db, "public.visits"))
	expect("true", slices.Contains(indexes(db, "public.visits"), "at,port_id"))
}

func columns(db *gorm.DB, table string) string {
	found, err := db.Migrator().ColumnTypes(table)
	check(err)
	var texts []string
	for _, column := range found {
		text := column.Name() + ":" + column.DatabaseTypeName()
		if isKey, _ := column.PrimaryKey(); isKey {
			text += ":key"
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, " ")
}

func indexes(db *gorm.DB, table string) []string {
	found, err := db.Migrator().GetIndexes(table)
	check(err)
	var texts []string
	for _, index := range found {
		texts = append(texts, strings.Join(slices.Sorted(slices.Values(index.Columns())), ","))
	}
	return texts
}

// definitions collects the statements that change a schema.
type definitions struct {
	logger.Interface
	sent []string
}

func (d *definitions) Trace(_ context.Context, _ time.Time, statement func() (string, int64), _ error) {
	if text, _ := statement(); !strings.HasPrefix(text, "SELECT") {
		d.sent = append(d.sent, text)
	}
}

func alter(db *gorm.DB) {
	again := &definitions{Interface: logger.Discard}
	check(db.Session(&gorm.Session{Logger: again}).AutoMigrate(&Port{}, &Visit{}))
	expect("[]", again.sent)

	check(db.AutoMigrate(&laterPort{}))
	m := db.Migrator()
	check(m.RenameIndex(&laterPort{}, "idx_ports_country", "by_country"))
	check(m.RenameColumn(&laterPort{}, "country", "land"))
	var land string
	check(db.Table("ports").Select("land").Where("name = ?", "Kiel").Scan(&land).Error)
	expect("DE", land)
	check(m.DropColumn(&laterPort{}, "land"))
	check(m.AddColumn(&Staff{}, "Badge"))
	check(m.CreateIndex(&Staff{}, "Badge"))
}

func useAdabasFile(db *gorm.DB) {
	tables, err := db.Migrator().GetTables()
	check(err)
	expect("true true", slices.Contains(tables, "staff_bonus"), slices.Contains(indexes(db, "staff"), "dept,surname"))
	expect("isn:int4:key lang_seqno:int4:key lang:varchar", columns(db, "staff_lang"))
	const badge = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"
	check(db.Model(&Staff{ISN: 1}).Update("badge", badge).Error)
	check(db.Save(&Income{ISN: 1, IncomeSeqno: 2, Salary: 100.5}).Error)
	var thea Staff
	inOrder := func(db *gorm.DB) *gorm.DB { return db.Order("income_seqno") }
	check(db.Preload("Income", inOrder).First(&thea, "badge = ?", badge).Error)
	expect("1959-06-12 [{1 1 29400} {1 2 100.5}]", thea.Birth.Format(time.DateOnly), thea.Income)
}
