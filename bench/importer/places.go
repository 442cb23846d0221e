package importer

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"lra1bench/driver/gps"
	"lra1bench/internal/message"
)

// Place is a row of a list of places. Its name may be empty.
type Place struct {
	Name     string
	Position gps.Position
}

const mostPlaces = 100_000

// nameHeaders are the headers of a place's name, the best first.
var nameHeaders = strings.Fields("name sitename placename site place location label sensor 名前 名称 地点名 地点 設置場所 場所 siteid id no 番号")

// ReadPlaces reads a table or workbook with latitude and longitude columns, and
// keeps its order. A row without a position is an error, so that none goes missing.
func ReadPlaces(path string) ([]Place, error) {
	file, err := openSource(path, Options{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read

	text, err := io.ReadAll(file)
	if err != nil {
		return nil, message.Errorf("%s: %w", path, err)
	}
	places, err := readPlaces(strings.Split(string(text), "\n"))
	if err != nil {
		return nil, message.Errorf("%s: %w", path, err)
	}
	return places, nil
}

func readPlaces(lines []string) ([]Place, error) {
	h, err := findPlacesHeader(lines)
	if err != nil {
		return nil, err
	}

	var places []Place
	nameColumn := h.nameColumn()
	rows := newReader(strings.Join(lines[h.line:], "\n"), h.delimiter)
	for len(places) <= mostPlaces {
		row, err := rows.Read()
		switch {
		case errors.Is(err, io.EOF) && len(places) == 0:
			return nil, message.Errorf("it has a header and no places: add a row for each")
		case errors.Is(err, io.EOF):
			return places, nil
		case err != nil:
			return nil, err
		case clean(strings.Join(row, "")) == "":
			continue
		}

		line, _ := rows.FieldPos(0)
		position, err := h.placePosition(row)
		if err != nil {
			return nil, message.Errorf("line %d: %w", h.line+line, err)
		}
		place := Place{Position: position}
		if nameColumn >= 0 && nameColumn < len(row) {
			place.Name = strings.TrimSpace(row[nameColumn])
		}
		places = append(places, place)
	}
	return nil, message.Errorf("it has over %d places: split it, or ask for a map", mostPlaces)
}

func findPlacesHeader(lines []string) (*header, error) {
	for row := range possibleHeaders(lines) {
		h := readHeader(row.names, nil)
		if h.has(latitudeColumn) && h.has(longitudeColumn) {
			h.line = row.line
			h.delimiter = row.delimiter
			return h, h.checkOnePosition()
		}
	}
	return nil, message.Errorf("it has no latitude and longitude columns: begin it with a line such as name,latitude,longitude")
}

func (h *header) checkOnePosition() error {
	for i, name := range h.names {
		r, _, known := headerName(name)
		if known && (r == latitudeColumn || r == longitudeColumn) && h.index[r] != i {
			return message.Errorf("columns %d and %d could both be the %v: rename one", h.index[r]+1, i+1, r)
		}
	}
	return nil
}

// nameColumn falls back on the first column, unless that is known to be something else.
func (h *header) nameColumn() int {
	for _, wanted := range nameHeaders {
		column := slices.IndexFunc(h.names, func(name string) bool { return separators.Replace(strings.ToLower(clean(name))) == wanted })
		if column >= 0 {
			return column
		}
	}
	if slices.Contains(h.index[:], 0) {
		return -1
	}
	return 0
}

func (h *header) placePosition(row []string) (gps.Position, error) {
	if len(row) > len(h.names) && clean(strings.Join(row[len(h.names):], "")) != "" {
		return gps.Position{}, message.Errorf("it has more cells than the header: put a name or a number that has a comma in quotes")
	}

	latitude, latitudeErr := degrees(cellOf(row, h.index[latitudeColumn]), "n", "s")
	longitude, longitudeErr := degrees(cellOf(row, h.index[longitudeColumn]), "e", "w")
	p := gps.Position{Latitude: latitude, Longitude: longitude}
	switch err := cmp.Or(latitudeErr, longitudeErr); {
	case err != nil:
		return p, err
	case math.Abs(latitude) > 90:
		return p, message.Errorf("%g is no latitude: are the columns swapped?", latitude)
	case !p.Valid():
		return p, message.Errorf("%g is no longitude: give decimal degrees, such as 139.7671", longitude)
	}
	return p, nil
}

func degrees(cell, positive, negative string) (float64, error) {
	if cell == "" {
		return 0, message.Errorf("the position is missing: complete or delete that row")
	}

	v, unit, err := parseNumber(cell, small, 0)
	switch unit = strings.TrimLeft(unit, "°度"); {
	case err == nil && unit == negative && v >= 0:
		return -v, nil
	case err == nil && (unit == positive || unit == ""):
		return v, nil
	}
	return 0, message.Errorf("%.40q is not in decimal degrees, such as 35.6812", cell)
}
