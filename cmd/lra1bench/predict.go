package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
	"lra1bench/internal/report"
	"lra1bench/predict/propagation"
)

func (a *app) predictCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "predict", Short: "Calculate with the vendor's model, without hardware",
		Example: "  lra1bench predict --sf 7-12 --distance 500m --height 1.5,4\n  lra1bench predict --plot model.png",
	}, a.predict, func(f *pflag.FlagSet) {
		listFlag(f, "distance", "`DISTANCES` at which to give level, margin and advice")
		f.String("plot", "", "draw the model to `FILE`.svg or .png")
	}, modeFlags("`MODES` such as SF10BW125CR4/6, GFSK or all (default all)"), frameFlags, channelFlag, linkFlags)
}

func (a *app) predict(ctx context.Context, _ []string) error {
	o, link := a.options, propagation.VendorLink()
	channel, power, payload, distances := o.Channel(), options.One(o, "power", o.Powers()), o.Payload(), o.Distances()
	if o.Given("channel") {
		link.Frequency = channel.Frequency(radio.GFSK)
	}
	link = o.Link(link, options.Config)
	modes := o.Modes()
	if modes == nil {
		modes = radio.Modes()
	}
	path := o.Text("plot")
	format := report.Format(extension(path))
	if path != "" && format != report.SVG && format != report.PNG {
		o.Check("plot", message.Errorf("the file's name must end in .svg or .png"))
	}
	if err := o.Err(); err != nil {
		return err
	}
	if path != "" {
		if err := a.writeFile(ctx, path, func(w io.Writer) error { return report.PlotModel(w, format, link, power, modes, a.language) }); err != nil {
			return err
		}
		defer a.term.Sayf("Wrote %s.", path)
	}
	model := present.NewModel(link, power, channel, payload, modes, distances)
	return a.show(view.NewPredictionJSON(model), func(p *present.Page) { p.Model(model) })
}
