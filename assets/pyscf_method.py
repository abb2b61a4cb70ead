"""Turns a method such as `PBE0-D4/def2-TZVP density_fit` into a molecule of PySCF, or says what is wrong with it."""

import re
import warnings
from dataclasses import dataclass
from typing import Optional

import numpy as np
import scipy.linalg
from pyscf import dft, gto, scf
from pyscf.data import elements
from pyscf.lib.exceptions import BasisNotFoundError
from pyscf.scf import dispersion

CORRELATED = ("MP2", "CCSD", "CCSD(T)")
OPTIONS = "density_fit[=BASIS], grid=0..9, ecp=NAME, all_electron, unrestricted, tight, numerical_hessian, ELEMENT=BASIS"
FLAGS = ("all_electron", "unrestricted", "tight", "numerical_hessian")
DISPERSION_SPELLINGS = {"-d3(bj)": "-d3bj", "-d3(0)": "-d3zero"}
# PySCF keeps the core potentials of these families in one file, and not in that of each basis set.
CORE_POTENTIAL_FAMILIES = (
    (r"^(?:ma)?def2", "def2-svp"),
    (r"ccpw?c?v.zpp$", "cc-pvdz-pp"),
    (r"^bfd", "bfd-pp"),
    (r"^(ccecp(?:he|reg|28|36)?)", r"\1"),
    (r"^qavgvszp", "ecp-q-vszp"),
)
# An all-electron basis set binds one electron to the bare nucleus with at least this share of the exact Z^2 / 2.
LEAST_SHARE_OF_1S_ENERGY = 0.9

# Without this, wB97X-D4 is another functional than in its paper and in other programs.
dispersion.DFTD4_RECOMMENDATIONS = True
warnings.filterwarnings("ignore", message=".*basis-set-exchange")


@dataclass
class Method:
    theory: str
    basis: str
    basis_by_element: dict
    # Hartree-Fock has neither of these two, and a method that builds on it has only the second.
    functional: Optional[str] = None
    correlation: Optional[str] = None
    hartree_fock_dispersion: Optional[str] = None
    density_fit: bool = False
    auxiliary_basis: Optional[str] = None
    grid: int = 3
    ecp: Optional[str] = None
    all_electron: bool = False
    unrestricted: bool = False
    tight: bool = False
    numerical_hessian: bool = False


def parse_method(text):
    theory, _, rest = (part.strip() for part in text.partition("/"))
    if not theory or not rest:
        raise ValueError(f'the method is a functional, a slash and a basis set, such as PBE/def2-SVP; found "{text}"')
    basis, *options = rest.split()
    method = Method(theory, basis, {})
    name = theory.lower()
    for spelling, own in DISPERSION_SPELLINGS.items():
        name = name.replace(spelling, own)
    if name.endswith("-d3") and not name.startswith("wb97"):
        raise ValueError(f"programs differ in what {theory} means; write {theory}(BJ) or {theory}(0)")
    hartree_fock = re.fullmatch(r"(?:scf|([ru]?)hf)(?:-(d[34]\w*))?", name)
    if name.upper() in CORRELATED:
        method.correlation = name.upper()
    elif hartree_fock:
        method.unrestricted, method.hartree_fock_dispersion = hartree_fock[1] == "u", hartree_fock[2]
    else:
        check_functional(name, theory)
        method.functional = name
    for option in options:
        set_option(method, option)
    return method


def set_option(method, option):
    key, _, value = option.partition("=")
    name = key.lower()
    if name in FLAGS and not value:
        setattr(method, name, True)
    elif name == "density_fit":
        method.density_fit, method.auxiliary_basis = True, value or None
    elif name == "grid" and re.fullmatch("[0-9]", value):
        method.grid = int(value)
    elif name == "ecp" and value:
        method.ecp = value
    elif key.capitalize() in elements.ELEMENTS[1:] and value:
        method.basis_by_element[key.capitalize()] = value
    else:
        raise ValueError(f'"{option}" is no option of the method; the options are {OPTIONS}')


def check_functional(name, theory):
    """PySCF reads a name as a formula, and so accepts several well-known ones as something else."""
    unknown = ValueError(
        f"PySCF has no functional {theory}; name one of Libxc such as PBE, r2SCAN or LC_wPBE (double hybrids are "
        "not among them), or HF, MP2, CCSD or CCSD(T)"
    )
    try:
        functional, _, correction = dispersion.parse_dft(name)
        (exact_exchange, *_), terms = dft.libxc.parse_xc(functional)
    except (KeyError, ValueError, IndexError, NotImplementedError):
        raise unknown from None
    numbers = {number for number, _ in terms}
    libxc_names = [key for key, number in dft.libxc.XC_CODES.items() if number in numbers]
    lacks_correction = not correction and any(key.endswith(("_D", "_D3", "_3C")) for key in libxc_names)
    # B97-D3(BJ) would become the hybrid B97, and not the functional that Grimme fitted.
    if lacks_correction or (functional == "b97" and correction):
        raise ValueError(f"PySCF would calculate {theory} without its own dispersion term; choose another functional")
    if re.search(r"[,+*]", functional):
        return
    # The double hybrid PBE0-2 would become PBE0 minus the second functional of Libxc.
    if any(weight < 0 for _, weight in terms) or not re.search("[a-z]", functional):
        raise unknown
    kinds = {kind for key in libxc_names for kind in key.split("_")[1:3]}
    if "XC" not in kinds and not ("C" in kinds and ("X" in kinds or exact_exchange)):
        raise ValueError(f"{theory} is only half a functional in PySCF; name exchange and correlation, as in LDA,VWN")


def basis_for(name, symbol):
    try:
        shells = gto.basis.load(name, symbol)
    except (BasisNotFoundError, KeyError, OSError):
        shells = None
    if not shells:
        raise ValueError(
            f"PySCF has no basis set {name} for {symbol}; check its spelling, choose another, or install more of "
            "them with `pip install basis-set-exchange`"
        )
    return shells


def find_core_potential(name, symbol):
    try:
        return gto.basis.load_ecp(name, symbol)
    # PySCF fails in all these ways on a basis set that has no core potentials.
    except (RuntimeError, KeyError, OSError, TypeError):
        return None


def core_potential_name(basis, symbol):
    plain = re.sub(r"[-_ ]", "", basis.lower())
    matches = ((re.search(pattern, plain), name) for pattern, name in CORE_POTENTIAL_FAMILIES)
    names = [basis, *(match.expand(name) for match, name in matches if match)]
    return next((name for name in names if find_core_potential(name, symbol)), None)


def describes_core(shells, symbol):
    charge = elements.charge(symbol)
    s_shells = [shell for shell in shells if shell[0] == 0]
    atom = gto.M(atom=[(symbol, (0, 0, 0))], basis={symbol: s_shells}, spin=charge % 2, verbose=0)
    energies = scipy.linalg.eigvalsh(atom.intor("int1e_kin") + atom.intor("int1e_nuc"), atom.intor("int1e_ovlp"))
    return charge <= 2 or -energies[0] > LEAST_SHARE_OF_1S_ENERGY * charge**2 / 2


def build_molecule(method, job):
    """PySCF itself adds no core potential to a valence basis set, and would put all electrons into it."""
    basis, potentials = {}, {}
    for symbol in dict.fromkeys(job.symbols):
        basis[symbol] = name = method.basis_by_element.get(symbol, method.basis)
        shells = basis_for(name, symbol)
        is_named = method.ecp and find_core_potential(method.ecp, symbol)
        potential = method.ecp if is_named else core_potential_name(name, symbol)
        if potential:
            potentials[symbol] = potential
        elif not describes_core(shells, symbol):
            raise ValueError(
                f"the basis set {name} does not describe the core of {symbol}, and PySCF has no core potential of "
                "that name; name one with ecp=NAME, or choose another basis set"
            )
        if method.auxiliary_basis:
            basis_for(method.auxiliary_basis, symbol)
    if method.ecp and method.ecp not in potentials.values():
        raise ValueError(f"PySCF has no core potential {method.ecp} for any of {', '.join(basis)}")
    molecule = gto.Mole(atom=list(zip(job.symbols, job.positions_angstrom)), basis=basis, ecp=potentials, verbose=0)
    molecule.charge, molecule.spin = int(job.settings["charge"]), None
    molecule.max_memory = int(job.settings["memory_mb"])
    molecule.build(parse_arg=False)
    unpaired = int(job.settings["multiplicity"]) - 1
    if unpaired > molecule.nelectron or (molecule.nelectron - unpaired) % 2:
        raise ValueError(
            f"multiplicity {unpaired + 1} does not fit the {molecule.nelectron} electrons outside the core potentials"
        )
    molecule.spin = unpaired
    return molecule


def mean_field(method, molecule):
    """Gives the SCF object, which has not run yet."""
    is_unrestricted = method.unrestricted or molecule.spin > 0
    if method.functional:
        field = (dft.UKS if is_unrestricted else dft.RKS)(molecule, xc=method.functional)
        field.grids.level = method.grid
    else:
        # The function scf.UHF gives a class without derivatives for a system of one electron.
        field = (scf.uhf.UHF if is_unrestricted else scf.hf.RHF)(molecule)
        field.disp = method.hartree_fock_dispersion
    field.chkfile = None
    return field.density_fit(auxbasis=method.auxiliary_basis) if method.density_fit else field


def check_dispersion(method, molecule):
    field = mean_field(method, molecule)
    if not field.do_disp():
        return
    try:
        import pyscf.dispersion  # noqa: F401
    except ImportError:
        raise ValueError(f"{method.theory} needs PySCF's extension: `pip install pyscf-dispersion`") from None
    try:
        field.get_dispersion()
    except RuntimeError as error:
        raise ValueError(f"PySCF has no dispersion parameters for {method.theory} ({error})") from None
