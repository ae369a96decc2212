// The MPIs that tests and benchmarks use, by Debian's names for their commands.
import { spawnSync } from 'node:child_process';

export const installations = [
  { name: 'MPICH', mpirun: 'mpirun.mpich', mpicc: 'mpicc.mpich', debianPackage: 'mpich' },
  { name: 'Open MPI', mpirun: 'mpirun.openmpi', mpicc: 'mpicc.openmpi', debianPackage: 'openmpi-bin' },
];

export const isInstalled = ({ mpirun }) => spawnSync(mpirun, ['--version']).status === 0;

/** Keeps both to shared memory and loopback, and lets Open MPI run as root, unbound, with more processes than cores. */
export const oneMachine = {
  HYDRA_IFACE: 'lo',
  UCX_TLS: 'self,sm',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_rmaps_base_oversubscribe: '1',
  OMPI_MCA_hwloc_base_binding_policy: 'none',
};
