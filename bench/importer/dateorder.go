package importer

import (
	"strings"
	"time"
)

// DateOrder is the order of the parts in a date such as 01/02/2026.
type DateOrder string

// With none of them, the file must show its order.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

var dateOrders = [...]DateOrder{DayFirst, MonthFirst, YearFirst}

// orderSet says of each of dateOrders whether it is possible.
type orderSet [len(dateOrders)]bool

// shortDate is three numbers, of which the first has at most two digits.
type shortDate struct {
	parts    [3]int
	fullYear bool // the last has four digits
	dotted   bool
}

func cutShortDate(text string) (date shortDate, rest string, found bool) {
	rest = text
	var separator byte
	for i := range date.parts {
		digits := 0
		for ; digits < len(rest) && digits <= 4 && isDigit(rest[digits]); digits++ {
			date.parts[i] = 10*date.parts[i] + int(rest[digits]-'0')
		}
		rest = rest[digits:]

		if i == len(date.parts)-1 {
			date.fullYear = digits == 4
			date.dotted = separator == '.'
			return date, rest, digits == 2 || digits == 4
		}
		if digits == 0 || digits > 2 || rest == "" || !strings.ContainsAny(rest[:1], "/.-") || i > 0 && rest[0] != separator {
			break
		}
		separator, rest = rest[0], rest[1:]
	}
	return shortDate{}, "", false
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func (d shortDate) in(order DateOrder) (date time.Time, possible bool) {
	day, month, year := d.parts[0], d.parts[1], d.parts[2]
	switch order {
	case MonthFirst:
		day, month = month, day
	case YearFirst:
		day, year = year, day
	case DayFirst:
	}
	if !d.fullYear {
		year += 2000
	}

	date = time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return date, date.Day() == day && int(date.Month()) == month
}

// readings counts the different days that the date can be under the orders, and returns one.
func (d shortDate) readings(orders orderSet) (date time.Time, count int) {
	for i, order := range dateOrders {
		if !orders[i] {
			continue
		}
		if reading, possible := d.in(order); possible && !reading.Equal(date) {
			date = reading
			count++
		}
	}
	return date, count
}

var anyOrder = orderSet{true, true, true}

func (r *timeReader) settle(d shortDate) (time.Time, timeProblem) {
	date, count := d.readings(anyOrder)
	if count == 0 {
		return time.Time{}, unreadableTime
	}
	if r.order != "" {
		if date, possible := d.in(r.order); possible {
			return date, ""
		}
		return time.Time{}, misorderedDate
	}
	if count == 1 {
		return date, ""
	}

	if r.orders == nil {
		r.orders = new(r.findOrders())
	}
	date, count = d.readings(*r.orders)
	switch {
	case count == 0:
		return time.Time{}, mixedDate
	case count == 1:
		return date, ""
	case d.dotted && d.fullYear: // wherever dots are the custom, the day comes first
		date, _ = d.in(DayFirst)
		return date, ""
	}
	return time.Time{}, unsettledDate
}

// findOrders returns the orders under which every date of the file exists.
func (r *timeReader) findOrders() orderSet {
	orders := anyOrder
	if r.column == nil {
		return orders
	}

	var previous shortDate
	for text := range r.column {
		date, _, found := cutShortDate(text)
		if !found || date == previous {
			continue
		}
		previous = date

		if _, count := date.readings(anyOrder); count == 0 { // a slip of the pen settles nothing
			continue
		}
		for i, order := range dateOrders {
			_, possible := date.in(order)
			orders[i] = orders[i] && possible
		}
	}
	return orders
}
