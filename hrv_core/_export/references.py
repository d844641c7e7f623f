"""The works that a methods paragraph may cite, by the words with which it does."""

_REFERENCES = {
    "Box and Cox 1964": "Box GEP, Cox DR. J R Stat Soc B 1964;26:211-252.",
    "Brennan 2001": "Brennan M et al. IEEE Trans Biomed Eng 2001;48:1342-1347.",
    "Brunner and Hofer 2023": "Brunner C, Hofer F. J Open Source Softw 2023;8(86):5411.",
    "Chen 2007": "Chen W et al. IEEE Trans Neural Syst Rehabil Eng 2007;15:266-272.",
    "Chon 2009": "Chon KH et al. IEEE Eng Med Biol Mag 2009;28(6):18-23.",
    "Costa 2002": "Costa M et al. Phys Rev Lett 2002;89:068102.",
    "Cox 1972": "Cox DR. J R Stat Soc B 1972;34:187-220.",
    "Freedman-Lane": "Freedman D, Lane D. J Bus Econ Stat 1983;1:292-298.",
    "Hemerik 2020": "Hemerik J, Goeman JJ, Finos L. J R Stat Soc B 2020;82:841-864.",
    "Holm 1979": "Holm S. Scand J Stat 1979;6:65-70.",
    "Kaplan and Meier 1958": "Kaplan EL, Meier P. J Am Stat Assoc 1958;53:457-481.",
    "Lau 2006": "Lau S et al. Biomed Tech 2006;51(4):186-189.",
    "Lausen and Schumacher 1992": "Lausen B, Schumacher M. Biometrics 1992;48:73-85.",
    "Lipponen and Tarvainen": "Lipponen JA, Tarvainen MP. J Med Eng Technol 2019;43:173-181.",
    "Liu 2013": "Liu C et al. Comput Biol Med 2013;43:100-108.",
    "Mayer 2014": "Mayer CC et al. BMC Bioinformatics 2014;15(Suppl 6):S2.",
    "Mayer 2016": "Mayer C et al. Entropy 2016;18:129.",
    "Pan and Tompkins 1985": "Pan J, Tompkins WJ. IEEE Trans Biomed Eng 1985;32:230-236.",
    "Peng 1995": "Peng CK et al. Chaos 1995;5:82-87.",
    "Pincus 1991": "Pincus SM. Proc Natl Acad Sci USA 1991;88:2297-2301.",
    "Porta 2007": "Porta A et al. J Appl Physiol 2007;103:1143-1149.",
    "Richman and Moorman 2000": "Richman JS, Moorman JR. Am J Physiol Heart Circ Physiol 2000;278:H2039-H2049.",
    "Shrout and Fleiss 1979": "Shrout PE, Fleiss JL. Psychol Bull 1979;86:420-428.",
    "Simonsohn 2020": "Simonsohn U, Simmons JP, Nelson LD. Nat Hum Behav 2020;4:1208-1214.",
    "smoothness priors": "Tarvainen MP et al. IEEE Trans Biomed Eng 2002;49:172-175.",
    "Task Force 1996": "Task Force of the ESC and NASPE. Circulation 1996;93:1043-1065.",
    "Westfall and Young 1993": "Westfall PH, Young SS. Resampling-Based Multiple Testing. Wiley, 1993.",
}
_OF_MEASURES = {
    "apen": "Pincus 1991",
    "capen": "Porta 2007",
    "sampen": "Richman and Moorman 2000",
    "fuzzyen": "Chen 2007",
    "fuzzymen": "Liu 2013",
    "dfa_alpha1": "Peng 1995",
    "dfa_alpha2": "Peng 1995",
    "sd1": "Brennan 2001",
    "sd2": "Brennan 2001",
}
_FROM_LAU = ("bzip2", "pnni", "cvnn", "sdann1")


def source_of(measure: str) -> str:
    if measure.startswith(_FROM_LAU):
        return "Lau 2006"
    return _OF_MEASURES.get(measure, "Task Force 1996")


def references_in(paragraph: str) -> list[str]:
    return [reference for words, reference in _REFERENCES.items() if words in paragraph]
