//! The module's entry point and its functions; `python/lanebench/_native.pyi` has their types.
//!
//! PyO3's macros would write this, but they turn on features of `syn`, and polars would then be
//! built once with them and once without.

use std::ptr::{null, null_mut};
use std::sync::{Arc, Mutex};

use lanebench_planners::policy::BOUND;
use pyo3::exceptions::PyRuntimeError;
use pyo3::types::{PyAnyMethods, PyBytes, PyBytesMethods, PyCFunction, PyDict, PyTuple};
use pyo3::{Bound, IntoPyObjectExt, Py, PyAny, PyResult, Python, ffi};

use crate::episodes::Episodes;

type Method = fn(&mut Episodes, Python, &Bound<PyTuple>) -> PyResult<Py<PyAny>>;

const METHODS: [(&str, Method); 6] = [
    ("warnings", |episodes, py, _| episodes.warnings().into_py_any(py)),
    ("scenario_ids", |episodes, py, _| episodes.scenario_ids().into_py_any(py)),
    ("reset", |episodes, py, arguments| {
        episodes.reset(py, arguments.get_item(0)?.extract()?)?.into_py_any(py)
    }),
    ("step", |episodes, py, arguments| {
        episodes.step(py, arguments.get_item(0)?.cast::<PyBytes>()?.as_bytes())?.into_py_any(py)
    }),
    ("observations", |episodes, py, _| episodes.observations(py)?.into_py_any(py)),
    ("picture", |episodes, py, arguments| {
        episodes.picture(py, arguments.get_item(0)?.extract()?)?.into_py_any(py)
    }),
];

fn open(arguments: &Bound<PyTuple>, _: Option<&Bound<PyDict>>) -> PyResult<Py<PyAny>> {
    let py = arguments.py();
    let (size, keywords, read_corpus): (usize, Bound<PyAny>, Py<PyAny>) = arguments.extract()?;
    let episodes = Episodes::new(size, &keywords, &read_corpus)?;
    let (object, interface) =
        (py.import("types")?.call_method0("SimpleNamespace")?, episodes.interface());
    object.setattr("shape", episodes.shape())?;
    object.setattr("bound", BOUND)?;
    object.setattr("manoeuvres", interface.manoeuvres())?;
    object.setattr("period_s", interface.period_s())?;
    object.setattr("scenario_count", episodes.scenario_count())?;

    let shared = Arc::new(Mutex::new(episodes));
    for (name, method) in METHODS {
        let shared = shared.clone();
        let function = PyCFunction::new_closure(py, None, None, move |arguments, _| {
            // To wait here with the GIL would block the thread that is to finish.
            let mut episodes = shared.try_lock().map_err(|_| {
                PyRuntimeError::new_err(
                    "another thread is using this environment, or it has failed",
                )
            })?;
            method(&mut episodes, arguments.py(), arguments)
        });
        object.setattr(name, function?)?;
    }
    Ok(object.unbind())
}

#[allow(unsafe_code, reason = "Python finds a module by this symbol")]
#[unsafe(no_mangle)]
extern "C" fn PyInit__native() -> *mut ffi::PyObject {
    let definition = Box::leak(Box::new(ffi::PyModuleDef {
        m_base: ffi::PyModuleDef_HEAD_INIT,
        m_name: c"lanebench._native".as_ptr(),
        m_doc: null(),
        m_size: -1,
        m_methods: null_mut(),
        m_slots: null_mut(),
        m_traverse: None,
        m_clear: None,
        m_free: None,
    }));
    Python::attach(|py| {
        // SAFETY: the definition lives for ever, and the call gives a new reference or an error.
        let module = unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyModule_Create(definition)) };
        let filled = module.and_then(|module| {
            module.setattr("open", PyCFunction::new_closure(py, Some(c"open"), None, open)?)?;
            Ok(module.into_ptr())
        });
        filled.unwrap_or_else(|error| {
            error.restore(py);
            null_mut()
        })
    })
}
