"""The second derivatives of an SCF of PySCF, and the derivatives of its dipole, all in atomic units."""

import numpy as np

from job_report import central_differences
from pyscf_scf import by_spin, is_unrestricted, occupied_orbitals

STEP_BOHR = 0.01
# The solver seldom reaches the 1e-8 that PySCF asks of it, and then starts again for each coordinate alone.
RESPONSE_TOLERANCE = 1e-6


def gradient_of(field):
    gradients = field.nuc_grad_method()
    gradients.verbose = 0
    # The grid moves with the atoms, and without its share the gradient does not vanish where the energy is least.
    if hasattr(gradients, "grid_response"):
        gradients.grid_response = True
    return gradients.kernel()


def second_derivatives(solver, field):
    """Gives the Hessian with 3N rows and columns, and the derivatives of the dipole with 3N rows of three."""
    # The analytic Hessian of PySCF fails where one spin has no electrons.
    if not solver.method.numerical_hessian and min(field.mol.nelec) > 0:
        try:
            return analytic_derivatives(field)
        except NotImplementedError as error:
            print(f"PySCF has no analytic Hessian here ({error}), so it is taken from gradients.")
    return numerical_derivatives(solver, field)


def numerical_derivatives(solver, field):
    def gradient_and_dipole(positions_bohr):
        solver.orbitals = occupied_orbitals(field)
        displaced = solver.solve(positions_bohr)
        return np.append(gradient_of(displaced), displaced.dip_moment(unit="AU", verbose=0))

    rows = central_differences(gradient_and_dipole, field.mol.atom_coords(), STEP_BOHR)
    solver.keep(field)
    return rows[:, :-3], rows[:, -3:]


def analytic_derivatives(field):
    field.conv_tol_cpscf = RESPONSE_TOLERANCE
    hessian = field.Hessian()
    solve, responses = hessian.solve_mo1, []

    # The response of the orbitals is the dear part of the dipole's derivatives, and the Hessian needs it anyway.
    def solve_and_keep(*arguments, **keywords):
        responses[:] = solve(*arguments, **keywords)
        return responses

    hessian.solve_mo1 = solve_and_keep
    blocks = with_free_translation(hessian.kernel())
    size = 3 * field.mol.natm
    return blocks.transpose(0, 2, 1, 3).reshape(size, size), dipole_derivatives(field, responses[0])


def with_free_translation(blocks):
    """PySCF holds the grid still while a nucleus moves, which spoils each atom's own block, most of all for soft modes.

    A shift of the whole cluster costs no energy, so that block follows from the others in its row.
    """
    for atom, row in enumerate(blocks):
        row[atom] -= row.sum(axis=0)
    return blocks


def dipole_derivatives(field, responses):
    molecule = field.mol
    position = molecule.intor("int1e_r")
    # The indices are the dipole's axis, the axis along which the second function is differentiated, and two functions.
    moved_position = molecule.intor("int1e_irp").reshape(3, 3, molecule.nao, molecule.nao)
    occupation = 1 if is_unrestricted(field) else 2
    derivatives = np.array([charge * np.eye(3) for charge in molecule.atom_charges()])
    for orbitals, response in zip(occupied_orbitals(field), by_spin(field, responses)):
        density = orbitals @ orbitals.T
        for atom, (_, _, first, last) in enumerate(molecule.aoslice_by_atom()):
            relaxing = np.einsum("xpi,dpi->xd", response[atom], position @ orbitals)
            following = np.einsum("dxpq,pq->xd", moved_position[..., first:last], density[:, first:last])
            derivatives[atom] += 2 * occupation * (following - relaxing)
    return derivatives.reshape(-1, 3)
