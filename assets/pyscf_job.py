"""Runs one job of cluster-search with PySCF.

Usage: python pyscf_job.py INPUT
       python pyscf_job.py --check INPUT...

With --check it calculates nothing, and only says what is wrong with the inputs.
"""

import importlib.util
import sys
import traceback

import numpy as np
import pyscf
from pyscf import cc, df, mp
from pyscf.data import elements

import job_report as report
from pyscf_hessian import gradient_of, second_derivatives
from pyscf_method import build_molecule, check_dispersion, parse_method
from pyscf_scf import ScfError, Solver, is_unrestricted

# Lee and Taylor (Int. J. Quantum Chem. 1989, 36, S23, 199) doubt a closed shell's single reference above this value.
HIGHEST_T1_DIAGNOSTIC = 0.02
MOST_STATE_CHANGES = 4


class OptimiserError(Exception):
    pass


def prepare(path):
    job = report.read_input(path)
    method = parse_method(job.settings["method"])
    task = job.settings["task"] if len(job.symbols) > 1 else "energy"
    if method.correlation and task != "energy":
        raise ValueError(
            f"{method.correlation} gives only single points here; optimise with HF or a functional, and add a stage "
            "with `job single_point`"
        )
    if task == "optimise" and importlib.util.find_spec("geometric") is None:
        raise ValueError("PySCF optimises with geomeTRIC, which is missing: `pip install geometric`")
    molecule = build_molecule(method, job)
    check_dispersion(method, molecule)
    return job, task, Solver(method, molecule, job.settings)


def describe(method, molecule):
    print(f"{method.theory} with {molecule.nao} spherical basis functions and {molecule.nelectron} electrons")
    for symbol, atom in {molecule.atom_symbol(atom): atom for atom in range(molecule.natm)}.items():
        core = molecule.atom_nelec_core(atom)
        potential = f", with {core} electrons in the core potential of {molecule.ecp[symbol]}" if core else ""
        print(f"{symbol}: {molecule.basis[symbol]}{potential}")
    print(f"@ Charge {molecule.charge}")


def optimise(job, solver, field):
    """Gives the SCF at the last geometry."""
    import geometric
    from geometric.errors import GeomOptNotConvergedError

    gradient_count = 0

    class Engine(geometric.engine.Engine):
        def calc_new(self, coords, dirname):
            nonlocal field, gradient_count
            positions_bohr = coords.reshape(-1, 3)
            if not np.allclose(positions_bohr, field.mol.atom_coords(), rtol=0, atol=1e-6):
                field = solver.solve(positions_bohr)
            gradient_count += 1
            print(f"@ Gradients {gradient_count}")
            report.print_geometry(job.symbols, field.mol.atom_coords(unit="Angstrom"))
            return {"energy": field.e_tot, "gradient": gradient_of(field).ravel()}

    print("@ Optimisation")
    steps = int(job.settings["max_steps"])
    criteria = "GAU_TIGHT" if solver.method.tight else job.settings["convergence"]
    for _ in range(MOST_STATE_CHANGES):
        start = geometric.molecule.Molecule()
        start.elem, start.xyzs = job.symbols, [field.mol.atom_coords() * geometric.nifty.bohr2ang]
        options = {"coordsys": job.settings["coordinates"], "convergence_set": criteria, "maxiter": steps}
        try:
            geometric.optimize.run_optimizer(customengine=Engine(start), input="geometric", **options)
        except GeomOptNotConvergedError:
            break
        except (geometric.errors.Error, np.linalg.LinAlgError, RuntimeError) as error:
            if any(frame.name == "calc_new" for frame in traceback.extract_tb(error.__traceback__)):
                raise
            raise OptimiserError(f"geomeTRIC failed: {error!r}") from error
        # The state that was stable at the start may no longer be so at the minimum.
        converged, field = field, solver.stabilised(field)
        if field is converged:
            print("@ Converged")
            return field
    print(f"@ Not converged in {steps} steps")
    return field


def correlation_energy(method, field, max_cycles):
    molecule = field.mol
    frozen = 0 if method.all_electron else min(elements.chemcore(molecule), *molecule.nelec)
    print(f"Frozen core: {frozen} orbitals, so {molecule.nelectron - 2 * frozen} electrons are correlated")
    if molecule.nelectron - 2 * frozen < 2 or molecule.nao == min(molecule.nelec):
        return 0.0
    is_mp2 = method.correlation == "MP2"
    solution = (mp.MP2 if is_mp2 else cc.CCSD)(field, frozen=frozen)
    if method.density_fit:
        # The auxiliary basis set of the SCF is not made for correlation.
        solution.with_df = df.DF(molecule, df.make_auxbasis(molecule, mp2fit=True))
    if is_mp2:
        return solution.kernel(with_t2=False)[0]
    solution.max_cycle = max_cycles
    solution.kernel()
    if not solution.converged:
        raise ScfError(f"CCSD did not converge in {max_cycles} cycles")
    if not is_unrestricted(field) and solution.get_t1_diagnostic() > HIGHEST_T1_DIAGNOSTIC:
        print(f"@ Remark a T1 diagnostic of {solution.get_t1_diagnostic():.3f}, so one reference may not suffice")
    has_triples = method.correlation == "CCSD(T)" and molecule.nelectron - 2 * frozen > 2
    return solution.e_corr + (solution.ccsd_t() if has_triples else 0)


def calculate(job, task, solver):
    method, molecule = solver.method, solver.molecule
    describe(method, molecule)
    report.print_geometry(job.symbols, job.positions_angstrom)
    if molecule.nelectron == 0 and task == "energy":
        return report.print_energy(molecule.energy_nuc())
    field = solver.start()
    if task == "optimise":
        field = optimise(job, solver, field)
    if is_unrestricted(field):
        print(f"@ <S^2> {field.spin_square()[0]:.6f}")
    report.print_energy(field.e_tot + (correlation_energy(method, field, solver.max_cycles) if method.correlation else 0))
    if task == "frequencies":
        report.print_gradient(gradient_of(field))
        usual = [elements.COMMON_ISOTOPE_MASSES[elements.charge(symbol)] for symbol in job.symbols]
        masses = [named or mass for named, mass in zip(job.isotope_masses_amu, usual)]
        report.print_vibrations(job.positions_angstrom, masses, *second_derivatives(solver, field))


def main(arguments):
    print(f"@ PySCF {pyscf.__version__}")
    only_checks = arguments[0] == "--check"
    try:
        prepared = [prepare(path) for path in arguments[only_checks:]]
    except Exception as error:
        words = report.one_line(error)
        sys.exit(f"@ Error (input) {words if isinstance(error, ValueError) else f'{type(error).__name__}: {words}'}")
    try:
        if not only_checks:
            calculate(*prepared[0])
    except ScfError as error:
        sys.exit(f"@ Error (scf) {error}")
    except OptimiserError as error:
        sys.exit(f"@ Error (optimiser) {report.one_line(error)}")
    except Exception as error:
        traceback.print_exc()
        sys.exit(f"@ Error (abort) {type(error).__name__}: {report.one_line(error)}")
    print("@ Done")


if __name__ == "__main__":
    main(sys.argv[1:])
