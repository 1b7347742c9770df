function build_nonsmooth(library_folder, output_folder)
    %BUILD_NONSMOOTH Compile the MEX gateway of the nonsmooth package, in MATLAB or Octave.
    %   BUILD_NONSMOOTH runs `cargo build --release`, links the static library, and puts
    %   nonsmooth_mex in this folder. Then add this folder to the path.
    %
    %   BUILD_NONSMOOTH(LIBRARY_FOLDER, OUTPUT_FOLDER) takes the library from elsewhere, and puts
    %   the gateway elsewhere. Either may be []. After a rebuild, restart the session.
    %
    %   Example:
    %       addpath('bindings/matlab');
    %       build_nonsmooth();
    here = fileparts(mfilename('fullpath'));
    root = fileparts(fileparts(here));
    [target, library_name] = toolchain();
    if nargin < 1 || isempty(library_folder)
        library_folder = build_library(root, target);
    end
    if nargin < 2 || isempty(output_folder)
        output_folder = here;
    end
    library = fullfile(char(library_folder), library_name);
    if ~exist(library, 'file')
        error('nonsmooth:build', '%s does not exist; run `cargo build --release`', library);
    end

    listing = dir(fullfile(here, 'gateway', '*.c'));
    sources = {listing.name};
    header = fullfile(root, 'include', 'nonsmooth.h');
    output = fullfile(char(output_folder), ['nonsmooth_mex.', mexext()]);
    [libraries, flags] = link_settings();
    if exist('OCTAVE_VERSION', 'builtin')
        build_in_octave(fullfile(here, 'gateway'), sources, header, library, [libraries, flags], output);
    else
        sources = fullfile(here, 'gateway', sources);
        linking = strjoin([{'LDFLAGS=$LDFLAGS'}, flags], ' ');
        mex('-silent', '-output', output, linking, ['-I', fileparts(header)], sources{:}, library, ...
            libraries{:});
    end
    rehash();
end

function build_in_octave(gateway, sources, header, library, flags, output)
    % mkoctfile splits a path at its spaces, so it works on copies in a temporary folder.
    folder = tempname();
    mkdir(folder);
    cleanup = onCleanup(@() remove(folder));
    copyfile([fullfile(gateway, [sources, {'gateway.h', 'names.h'}]), {header, library}], folder);
    [~, name, ending] = fileparts(library);
    inputs = fullfile(folder, [sources, {[name, ending]}]);
    built = fullfile(folder, ['nonsmooth_mex.', mexext()]);
    [printed, status] = mkoctfile('--mex', '-o', built, ['-I', folder], inputs{:}, flags{:});
    if status ~= 0
        error('nonsmooth:build', 'mkoctfile failed. %s', printed);
    end
    movefile(built, output, 'f');
end

function remove(folder)
    delete(fullfile(folder, '*'));
    rmdir(folder);
end

function [target, library_name] = toolchain()
    % Rust's target must match the C compiler. It is empty where Rust's own default does.
    target = '';
    library_name = 'libnonsmooth.a';
    if ispc() && (exist('OCTAVE_VERSION', 'builtin') || ...
                  ~isempty(regexpi(mex.getCompilerConfigurations('C', 'Selected').ShortName, 'mingw')))
        target = 'x86_64-pc-windows-gnu';
    elseif ispc()
        target = 'x86_64-pc-windows-msvc';
        library_name = 'nonsmooth.lib';
    elseif strcmp(mexext(), 'mexmaci64')
        % An Intel MATLAB may be running on an Arm Mac.
        target = 'x86_64-apple-darwin';
    end
end

function folder = build_library(root, target)
    % Cargo knows best what is stale, so it runs every time.
    folder = getenv('CARGO_TARGET_DIR');
    if isempty(folder)
        folder = fullfile(root, 'target');
    end
    line = sprintf('cargo build --release --manifest-path "%s"', fullfile(root, 'Cargo.toml'));
    remedy = 'install Rust, and put cargo on the PATH';
    if ~isempty(target)
        line = [line, ' --target ', target];
        folder = fullfile(folder, target);
        remedy = [remedy, '; then run `rustup target add ', target, '`'];
    end
    if system(line) ~= 0
        error('nonsmooth:build', '`%s` failed; %s', line, remedy);
    end
    folder = fullfile(folder, 'release');
end

function [libraries, flags] = link_settings()
    % What rustc lists as the library's native-static-libs, beyond what every MEX file links.
    flags = {};
    if ispc()
        libraries = {'-lntdll', '-luserenv', '-lws2_32', '-ldbghelp', '-lsynchronization'};
    elseif ismac()
        libraries = {'-lc++', '-liconv'};
    else
        libraries = {'-lgcc_s', '-lutil', '-lrt', '-lpthread', '-lm', '-ldl'};
        % Export the gateway alone, and never unload it: a thread may still need a destructor.
        flags = {'-Wl,--exclude-libs,ALL', '-Wl,-z,nodelete', '-Wl,--gc-sections'};
    end
end
