// Package option lets a library advise its caller to change an option, without knowing
// how the user sets it. A Name is an argument of the message, and the program spells it.
package option

import "cmp"

// Name is something that the caller of a library chooses. Its value is what the Go API calls it.
type Name string

// Of the modules and their link.
const (
	Baud     Name = "Options.Baud"
	NearPort Name = "near"
	FarPort  Name = "far"
	GPS      Name = "GPS"
	Group    Name = "Group"
	Channel  Name = "Channel"
	Backup   Name = "backupPath"
)

// Of stored runs and their places.
const (
	Database    Name = "path"
	CSV         Name = "CSV"
	Origin      Name = "Origin"
	ClockOffset Name = "Placer.Offset"
	Placing     Name = "Store.Place"
)

// Of the importer.
const (
	AddSNR      Name = "Options.AddSNR"
	Blank       Name = "Options.Blank"
	Columns     Name = "Options.Columns"
	CounterStep Name = "Options.CounterStep"
	Dates       Name = "Options.Dates"
	Decimal     Name = "Options.Decimal"
	Distance    Name = "Options.Distance"
	Encoding    Name = "Options.Encoding"
	Interval    Name = "Options.Interval"
	Links       Name = "Options.Links"
	LostValue   Name = "Options.LostValue"
	Mode        Name = "Options.Mode"
	Power       Name = "Options.Power"
	Receiver    Name = "Options.Receiver"
	Sender      Name = "Options.Sender"
	Sent        Name = "Options.Sent"
	Sheet       Name = "Options.Sheet"
	SkipBadRows Name = "Options.SkipBadRows"
)

var spellings map[Name]string

// Spell sets what the program's users type for each name. Call it once, from init.
// It holds for the whole process because advice also leaves the libraries as plain
// strings, such as an import's notes, which no printer could reword afterwards.
func Spell(all map[Name]string) { spellings = all }

// String returns the program's spelling, or else the name in the Go API.
func (n Name) String() string { return cmp.Or(spellings[n], string(n)) }
