package main

import "lra1bench/internal/option"

// spellings are what the user types for the options that the libraries' advice names.
var spellings = map[option.Name]string{
	option.Baud:        "--baud",
	option.NearPort:    "--port",
	option.FarPort:     "--peer-port",
	option.GPS:         "--gps-port",
	option.Group:       "--group",
	option.Channel:     "--channel",
	option.Backup:      "--backup",
	option.Database:    "--db",
	option.CSV:         "--format csv",
	option.Origin:      "--origin",
	option.ClockOffset: "--clock-offset",
	option.Placing:     "runs edit --gpx",
	option.AddSNR:      "--add-snr",
	option.Blank:       "--blank-distance",
	option.Columns:     "--column",
	option.CounterStep: "--counter-step",
	option.Dates:       "--date-order",
	option.Decimal:     "--decimal",
	option.Distance:    "--distance",
	option.Encoding:    "--encoding",
	option.Interval:    "--interval",
	option.Links:       "--links",
	option.LostValue:   "--lost-value",
	option.Mode:        "--mode",
	option.Power:       "--power",
	option.Receiver:    "--receiver",
	option.Sender:      "--sender",
	option.Sent:        "--sent",
	option.Sheet:       "--sheet",
	option.SkipBadRows: "--skip-bad-rows",
}

func init() { option.Spell(spellings) }
