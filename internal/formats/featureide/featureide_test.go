package featureide

import (
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/readertest"
)

const rich = `<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE x [ <!-- it's --> <!ENTITY e "a > b"> ]>
<extendedFeatureModel><properties><graphics key="a"/></properties><imports/><plugins/>
<constraints><rule><description>&e;</description><atmost1><var>R&amp;D</var><var><![CDATA[<b>]]></var>
  <not><conj><conj><var>caf&#xe9;</var><var>R</var></conj><disj><var>R</var><var>R</var></disj></conj></not></atmost1></rule></constraints>
<struct><or name="R"><attribute name="Price" type="double"/>
  <feature mandatory="true" name="R&D"><attribute name="Price" type="double" value="1.5E1"/></feature>
  <feature name = '&lt;b>'><attribute name="Code" type="string" value="7"/></feature>
  <alt name="caf` + "\xe9" + `"></alt >
</or></struct></extendedFeatureModel>`

func inTree(text string) string {
	return "<featureModel><struct>\n" + text + "</struct></featureModel>"
}

func inRule(text string) string {
	return "<featureModel><struct><feature name='A'/></struct><constraints>\n<rule>" + text + "</rule></constraints></featureModel>"
}

var refused = map[string]string{
	"<featureModel/>":                                 "f:1: the model has no feature",
	"<featureModel>\n<struct>":                        "f:2: the file ends before </struct>",
	"<featureModel/></x>":                             `"</x>" closes nothing`,
	"<featureModel><imports><import/></imports>":      "imports another",
	"<!DOCTYPE x [":                                   "f:1: this declaration is never closed",
	inTree("<and name='A'></or>"):                     `f:2: the tag "</or>" stands where </and> should`,
	inTree("<xor name='A'/>"):                         "f:2: <xor> stands where",
	inTree("<feature name=A/>"):                       "f:2: the tag <feature> is malformed",
	inTree("<feature name='A' name='B'/>"):            "f:2: the tag <feature> has the attribute name twice",
	inTree("<feature/>"):                              "f:2: a feature has no name",
	inTree("<feature name='&e;'/>"):                   `f:2: the entity "&e;" is not expanded`,
	inTree("<and name='A'>\n&more;</and>"):            `f:3: the entity "&more;" is not expanded`,
	inTree("<and name='A'>\n\nB</and>"):               `f:4: the text "B" stands where a tag should`,
	inTree("<feature name='A' mandatory='yes'/>"):     `f:2: mandatory is "yes"`,
	inTree("<feature name='A'/><feature name='B'/>"):  "f:2: a second root",
	inTree("<or name='A'>\n<feature name='A'/></or>"): `f:3: the feature "A" is already on line 2`,
	inTree("<!-- "):                                   "f:2: this <!-- is never closed",
	inTree("< "):                                      "begins no tag",
	inRule(""):                                        "f:2: a <rule> holds one formula, and this has 0",
	inRule("<var>A</var></rule><var/><rule>"):         "f:2: <var> stands where <rule> should",
	inRule("\n<var>B</var>"):                          `f:3: the rule names "B"`,
	inRule("<var><b/></var>"):                         "f:2: <var> holds only text",
	inRule("<xor><var>A</var></xor>"):                 "f:2: <xor> is no operator",
	inRule("<conj/>"):                                 "f:2: <conj> has no operand",
	inRule("<imp><var>A</var></imp>"):                 "f:2: <imp> has 1 operands in place of 2",
	inRule(strings.Repeat("<not>", 10_000)):           "f:2: elements are nested deeper than the limit of 10000",
}

func TestMistakesAreNamed(t *testing.T) { readertest.Refused(t, Read, refused) }

func FuzzRead(f *testing.F) { readertest.Fuzz(f, Begins, Read, refused, rich) }

func TestAnExtendedModel(t *testing.T) {
	require.True(t, Begins([]byte(rich)))
	m, f, remarks := readertest.Sound(t, Read, rich)
	require.Equal(t, "f:3: the unknown section <plugins> is ignored\n", remarks)
	require.Equal(t, map[int]string{1: "R", 2: "R&D", 3: "<b>", 4: "café"}, f.Names)
	require.Equal(t, []uint64{0b10010, 0b10110, 0b11010}, testkit.Models(f))
	require.Equal(t, `atmost1("R&D", <b>, !(café & R & (R | R)))`, m.Rules[0].Text)
	require.Equal(t, []string{"Price"}, m.Attributes())
	costs, err := m.Costs("Price")
	require.NoError(t, err)
	require.Equal(t, map[int]*big.Rat{2: big.NewRat(15, 1)}, costs)
}
