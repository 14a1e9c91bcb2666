package fdt_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/invertadb/inverta/fdt"
)

const mainframeReport = `1ADAREP
 Data Base Number        = 238
 Checkpoint File         = 5
 *********************************
 * File    12 (CREW            ) *         2020-01-02  10:11:12
 *********************************
 List I Dev Block I    Space Alloc.  I  From     To   I Unused Space I
 -----I-----------I------------------I----------------I--------------I
  AC  I 3390 2544 I     2     0      I   135     136  I              I
  DS  I 3390 5064 I    10     0      I    21      30  I     9        I
0FIELD DESCRIPTION TABLE
        I      I        I        I              I
  LEVEL I NAME I LENGTH I FORMAT I   OPTIONS    I  PARENT OF
 -------I------I--------I--------I--------------I------------
    1   I  AA  I    6   I    A   I DE,UQ        I SUPERDE
        I      I        I        I              I SUBDE
    1   I  AB  I        I        I PE           I
1* File    12 (CREW            ) *
  LEVEL I NAME I LENGTH I FORMAT I   OPTIONS    I  PARENT OF
0   2   I  AC  I    4   I    P   I MU,NU        I
    1   I  AD  I    8   I    U   I NU           I
        I      I        I        I DT=E(DATE)   I
 SPECIAL DESCRIPTORS
  TYPE  I NAME I LENGTH I FORMAT I   OPTIONS    I  STRUCTURE     I
  SUPER I  S1  I    6   I    A   I DE,NU,UQ     I AA (  1 -  2)  I
        I      I        I        I              I AD (  5 -  8)  I
  SUB   I  S2  I    2   I    A   I              I AA (  3 -  4)  I
  PHON  I  PH  I        I        I              I PH =PHON(AA)   I
  HYPER I  HY  I    4   I    U   I DE,MU        I HEX 2,AA,AD    I
  SUB   I  S3  I    2   I    A   I DE           I ZZ (  3 -  4)  I
 * File    13 (PORTS           ) *
  LEVEL I NAME I LENGTH I FORMAT I   OPTIONS    I  PARENT OF
    1   I  AA  I   1x   I    A   I              I
`

func listed(t *testing.T, text string) []*fdt.FDT {
	t.Helper()
	all, err := fdt.ParseFDTs(text)
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestMainframeReport(t *testing.T) {
	all := listed(t, mainframeReport)
	if len(all) != 2 || fmt.Sprint(all[0].Database, all[0].File, all[0].Name, all[1].File, all[1].Name) != "238 12CREW13PORTS" {
		t.Fatalf("got %+v", all)
	}
	table, warnings, err := all[0].Table()
	if err != nil {
		t.Fatal(err)
	}
	expectDefinitions(t, table, "1,AA,6,A,DE,UQ 1,AB,PE 2,AC,4,P,NU,MU 1,AD,8,U,NU,DT=E(DATE) "+
		"S1,UQ=AA(1,2),AD(5,8) S2,ND=AA(3,4) PH=PHON(AA) HY,4,U,MU=HYPER(2,AA,AD)")
	expectWarning(t, warnings, "line 30 of the FDT: SUB S3 is left out")
	if _, _, err := all[1].Table(); err == nil || !strings.Contains(err.Error(), "line 33") {
		t.Errorf("a damaged length gives %v", err)
	}
	if _, err := fdt.Parse(mainframeReport); err == nil {
		t.Error("Parse chose one of two files")
	}
}

func TestOpenSystemsReport(t *testing.T) {
	expectDefinitions(t, fdt.MustParse(`Database 12, File     9  (STAFF           )        2-JAN-2020 10:11:12
   Level  I Name I Length I Format I   Options         I Flags   I Encoding
-------------------------------------------------------------------------------
 1        I  AA  I    8   I    A   I DE,UQ,NC,NN       I RP      I
 1        I  B0  I        I        I                   I         I
  2       I  BC  I   50   I    W   I DE,NU             I SP      I
 1        I  RA  I    0   I    A   I NU,NV,NB,LB       I         I
 1        I  TS  I   14   I    U   I DT(DATETIME)      I         I
          I      I        I        I SY=TIME           I         I
   Type   I Name I Length I Format I   Options         I Parent field(s)   Fmt
 COLL     I  CN  I 1,144  I        I NU,HE             I BC  de__PHONEBOOK
          I      I        I        I                   I PRIMARY
 SUPER    I  S2  I   28   I    W   I NU                I AA (  1 -  8 )     A
          I      I        I        I                   I BC (  1 - 20 )     W
   Type   I Name I Refer. I PrimaryI Foreign I Rules
          I      I file   I  field I  field  I
 FOREIGN  I  HO  I    11  I    AB  I   AA    I DELETE_CASCADE UPDATE_NOACTION
`), "1,AA,8,A,DE,UQ,NC,NN 1,B0 2,BC,50,W,DE,NU 1,RA,0,A,NU,LB,NB,NV 1,TS,14,U,DT=E(DATETIME),SY=TIME "+
		"CN,HE=COLLATING(BC,'de@collation=phonebook',PRIMARY) S2=AA(1,8),BC(1,20) HO=REFINT(AA,11,AB/DC,UX)")
}

func TestScreensOfOnlineSystem(t *testing.T) {
	screen := func(rows string) string {
		return "   DBID 105      - Display FDT -\n   Field Description Table: File 200   (TEST)\n   ====   Total Fields ... 3\n" +
			"   Lev  I Name I Leng  I Form  I    Options       I Predict Field Names\n   -----I------I-------I-------I----------------- I-----\n" +
			rows + "  PF1----- PF2------\n  Help               Exit\n"
	}
	const first, second, third = "     1  I  AA  I  064  I    A  I  NU DE  I SURNAME\n", "     1  I  AB  I  002  I    B  I  MU NU  I\n", "     1  I  AC  I  004  I    U  I  I\n"
	table, warnings, err := listed(t, screen(first+second)+screen(second+third))[0].Table()
	if err != nil {
		t.Fatal(err)
	}
	expectDefinitions(t, table, "1,AA,64,A,DE,NU ; SURNAME 1,AB,2,B,NU,MU 1,AC,4,U")
	expectWarning(t, warnings, "")
	_, warnings, _ = listed(t, screen(first+second))[0].Table()
	expectWarning(t, warnings, "has 3 fields, but shows 2")
	for _, damaged := range []string{"     1  I  AB  I  002\n", "     l  I  AB  I  002  I  B  I  I\n", "     1  I  AB  I  002  I  B  I QQ I\n", "     1  I  AB\n"} {
		if _, err := fdt.Parse(screen(first + damaged + third)); err == nil {
			t.Errorf("%q was passed over", damaged)
		}
	}
}
