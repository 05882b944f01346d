// It was released in this assembly, and programs built then still look for it here.
[assembly: System.Runtime.CompilerServices.TypeForwardedTo(typeof(Sfls.Algorithms.InputException))]
